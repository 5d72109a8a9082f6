"""What every section of the configuration has in common."""

import difflib
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationInfo, model_validator


def _beside_the_configuration(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder", Path())
    return Path(folder) / path.expanduser()


ConfigPath = Annotated[Path, AfterValidator(_beside_the_configuration)]


class Section(BaseModel):
    """Settings that refuse an unknown key and suggest the nearest one."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if given is None:  # a YAML section whose keys are all commented out
            return {}
        if isinstance(given, dict):
            for key in given:
                if key not in cls.model_fields:
                    nearest = difflib.get_close_matches(str(key), cls.model_fields, n=1)
                    known = ", ".join(cls.model_fields)
                    hint = f"Did you mean '{nearest[0]}'?" if nearest else f"The keys here are: {known}."
                    raise ValueError(f"unknown key '{key}'. {hint}")
        return given
