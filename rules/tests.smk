rule tests:
    """Discordancy, heterogeneity and goodness of fit, for a batch of regions."""
    input:
        S + layout.PLACED,
        S + layout.GROUPS,
    output:
        S + layout.TESTS,
    log:
        S + "logs/tests_{batch}.log",
    params:
        task=pipeline.task("tests", "pooling", "lmoments", "seed", batches=lambda study: study.batches),
    resources:
        mem_mb=1000,
        runtime=10,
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
    params:
        task=pipeline.task("distribution", "lmoments", "index_flood", batches=lambda study: study.batches),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "{STAGE} choose {params.task:q} >{log}"
