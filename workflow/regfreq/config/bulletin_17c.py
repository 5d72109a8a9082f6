"""Settings of Bulletin 17C."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from regfreq.config.section import Section


class Bulletin17cSettings(Section):
    enabled: bool = Field(False, description="Also fit each gauge's log-Pearson type III by Bulletin 17C.")
    regional_skew: Literal["auto", "none"] | float = Field(
        "auto",
        description="The skew that each gauge's own is weighted with: `auto` from the study's gauges, "
        "a number with `skew_error`, or `none`.",
    )
    skew_error: float | None = Field(
        None,
        ge=0,
        description="The standard error of a given regional skew: the root of its mean square error.",
    )

    @field_validator("regional_skew", mode="before")
    @classmethod
    def _word_or_skew(cls, given: Any) -> Any:
        word = str(given).lower()  # which takes in YAML's null
        if word in ("auto", "none"):
            return word
        try:
            if abs(float(word)) <= 3:
                return float(word)
        except ValueError:
            pass
        raise ValueError(f"give auto, none, or a skew of logarithms from -3 to 3, not {given!r}.")

    @model_validator(mode="after")
    def _skew_comes_with_its_error(self) -> Self:
        if isinstance(self.regional_skew, str) != (self.skew_error is None):
            raise ValueError(
                "a number for regional_skew and its skew_error go together. Give both or neither."
            )
        return self
