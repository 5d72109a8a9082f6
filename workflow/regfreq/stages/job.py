"""What a stage is given."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from regfreq.config.schema import Config
from regfreq.stages import files


@dataclass(frozen=True)
class Job:
    folder: Path
    config: Config  # only the keys that the rule declares; any other raises AttributeError
    code: str = ""  # the package's fingerprint
    batch: int = 0
    batches: int = 1

    def path(self, name: str) -> Path:
        return self.folder / name.format(batch=self.batch)

    def frame(self, name: str) -> pd.DataFrame:
        return pd.read_parquet(self.path(name))

    def json(self, name: str) -> Any:
        return files.read_json(self.path(name))

    def every_batch(self, name: str) -> list[Path]:
        return [self.folder / name.format(batch=batch) for batch in range(self.batches)]

    def write(self, name: str, content: Any) -> None:
        """A table as Parquet or CSV, or anything else as JSON, by the file's suffix."""
        files.write(self.path(name), content)
