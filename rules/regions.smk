rule regions:
    """Form regions or pooling groups."""
    input:
        S + layout.LMOMENTS,
        S + layout.FACTS,
        S + layout.UNGAUGED_FACTS,
        S + layout.ACCOUNT,
    output:
        S + layout.PLACED,
        S + layout.GROUPS,
    log:
        S + "logs/regions.log",
    priority: 2
    resources:
        mem_mb=pipeline.memory("regions"),
        runtime=pipeline.minutes("regions"),
    params:
        task=pipeline.task("regions", "pooling", "lmoments", "seed", files=lambda study: study.region_files),
    shell:
        "{STAGE} regions {params.task:q} >{log}"
