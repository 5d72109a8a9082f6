rule tests:
    """Discordancy, heterogeneity and goodness of fit, for a batch of regions."""
    input:
        S + layout.PLACED,
        S + layout.GROUPS,
    output:
        S + layout.TESTS,
    log:
        S + "logs/tests_{batch}.log",
    resources:
        mem_mb=pipeline.memory("tests"),
        runtime=pipeline.minutes("tests"),
    params:
        task=pipeline.task("tests", "pooling", "lmoments", "seed", batches=lambda study: study.batches),
    shell:
        "{STAGE} tests {params.task:q} >{log}"


rule choose:
    """Choose and fit each region's distribution."""
    input:
        S + layout.PLACED,
        pipeline.batches(layout.TESTS),
    output:
        S + layout.SITES,
        S + layout.REGIONS,
    log:
        S + "logs/choose.log",
    resources:
        mem_mb=pipeline.memory("choose"),
        runtime=pipeline.minutes("choose"),
    params:
        task=pipeline.task("distribution", "lmoments", "index_flood", batches=lambda study: study.batches),
    shell:
        "{STAGE} choose {params.task:q} >{log}"
