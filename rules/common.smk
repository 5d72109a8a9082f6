from regfreq.pipeline import STAGE, TABLE_SETTINGS
from regfreq.stages import layout

pipeline = folder.opened(workflow)

S = "{study}"  # the study's folder within the results: empty unless there are several


wildcard_constraints:
    study=pipeline.pattern,
    batch=r"\d+",


onstart:
    folder.begin(pipeline, workflow.dag)
