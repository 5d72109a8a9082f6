from regfreq.config.schema import Config
from regfreq.pipeline import folder
from regfreq.pipeline.resources import is_light, priority_of
from regfreq.pipeline.study_files import TABLE_SETTINGS
from regfreq.report import outputs
from regfreq.storage import layout
from regfreq.study.plan import mapping, steps

IS_MAIN = workflow.modifier.is_main_snakefile()

if IS_MAIN:

    workdir: folder.default_directory(workflow)


pipeline = folder.opened(workflow) if IS_MAIN else folder.as_a_module(workflow, config)
CONDA = folder.environment(workflow)
TABLES = [pipeline.file(name) for name in layout.TABLES]


wildcard_constraints:
    study=pipeline.pattern,
    batch=r"\d+",


onstart:
    folder.begin(pipeline, workflow.dag)
