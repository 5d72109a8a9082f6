"""Which estimate is the design flood."""

from typing import Annotated

from pydantic import AfterValidator, Field

from regfreq.config.section import Section
from regfreq.estimators.registry import method_labels


def _known(method: str) -> str:
    if method not in method_labels():
        raise ValueError(f"'{method}' is no method. Use one of {', '.join(method_labels())}.")
    return method


Method = Annotated[str, AfterValidator(_known)]


class DesignSettings(Section):
    method: Method = Field(
        "recommended", description="The method of `estimates.csv` that gives the design floods."
    )
    sites: dict[str, Method] = Field({}, description="Site id to method: your own choice for single sites.")
