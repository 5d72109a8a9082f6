import sys

from regfreq.errors import RegfreqError
from regfreq.pipeline import EXAMPLE, STAGE, Pipeline
from regfreq.stages import layout

try:
    # regfreq reads the file itself: Snakemake's YAML would turn the site id 2.10 into 2.1.
    pipeline = Pipeline(
        Path([EXAMPLE, *workflow.config_settings.configfiles][-1]).absolute(),
        workflow.config_settings.config,
    )
except RegfreqError as error:
    sys.exit(f"error: {error}")

S = "{study}"  # the study's folder within the results: empty unless there are several


wildcard_constraints:
    study=pipeline.pattern,
    batch=r"\d+",
