"""Settings of how a study is cut into jobs. None of them changes a result."""

from pydantic import Field

from regfreq.config.section import Section


class ExecutionSettings(Section):
    batches: int | None = Field(
        None,
        ge=1,
        le=1000,
        description="Jobs that share the regions. Unset: 1 to 32, by the size of the input.",
    )
