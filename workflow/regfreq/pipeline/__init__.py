"""What the Snakefile needs to know of a configuration. It imports nothing heavy, as every start runs it."""

from regfreq.pipeline.places import EXAMPLE, ROOT, STAGE
from regfreq.pipeline.study import TABLE_SETTINGS, Study, existing
from regfreq.pipeline.wiring import Pipeline

__all__ = ["EXAMPLE", "ROOT", "STAGE", "TABLE_SETTINGS", "Pipeline", "Study", "existing"]
