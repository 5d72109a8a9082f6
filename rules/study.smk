# A rule for each step of regfreq/study/plan.py, from ingest to the tables and their validation.
for step in steps():

    rule:
        name:
            step.name
        input:
            pipeline.step_inputs(step),
        output:
            [pipeline.file(name) for name in step.writes],
        log:
            pipeline.file(f"logs/{step.name}{'_{batch}' * ('{batch}' in step.writes[0])}.log"),
        priority: priority_of(step)
        localrule: pipeline.is_small and is_light(step.name)
        conda:
            CONDA
        resources:
            **pipeline.needs(step.name),
        params:
            command=pipeline.step_command(step),
        shell:
            "{params.command} >{log:q}"
