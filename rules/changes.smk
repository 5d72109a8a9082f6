rule changes:
    """What differs from the last completed run."""
    input:
        [S + name for name in layout.TABLES],
    output:
        S + layout.CHANGES,
    log:
        S + "logs/changes.log",
    resources:
        mem_mb=pipeline.memory("changes"),
        runtime=pipeline.minutes("changes"),
    params:
        task=pipeline.task(*TABLE_SETTINGS),
    shell:
        "{STAGE} changes {params.task:q} >{log}"
