rule growth:
    """Index floods, growth factors and their bounds, for a batch of regions."""
    input:
        S + layout.SITES,
        S + layout.REGIONS,
        S + layout.SERIES,
        S + layout.HISTORY,
    output:
        S + layout.GROWTH,
    log:
        S + "logs/growth_{batch}.log",
    resources:
        mem_mb=pipeline.memory("growth"),
        runtime=pipeline.minutes("growth"),
    params:
        task=pipeline.task(
            "bounds",
            "pooling",
            "lmoments",
            "index_flood",
            "return_periods",
            "confidence",
            "seed",
            batches=lambda study: study.batches,
        ),
    shell:
        "{STAGE} growth {params.task:q} >{log}"


rule at_site:
    """Each site's own GEV."""
    input:
        S + layout.LMOMENTS,
    output:
        S + layout.AT_SITE,
    log:
        S + "logs/at_site.log",
    resources:
        mem_mb=pipeline.memory("at_site"),
        runtime=pipeline.minutes("at_site"),
    params:
        task=pipeline.task("lmoments", "return_periods", "confidence", "seed"),
    shell:
        "{STAGE} at_site {params.task:q} >{log}"


rule blend:
    """Blended and predictive floods."""
    input:
        S + layout.SITES,
        S + layout.SERIES,
        S + layout.FACTS,
        S + layout.GROUPS,
        S + layout.ACCOUNT,
    output:
        S + layout.BLENDED,
        S + layout.BLENDED_SITES,
    log:
        S + "logs/blend.log",
    resources:
        mem_mb=pipeline.memory("blend"),
        runtime=pipeline.minutes("blend"),
    params:
        task=pipeline.task("regions", "lmoments", "bounds", "return_periods", "confidence", "seed"),
    shell:
        "{STAGE} blend {params.task:q} >{log}"


rule ungauged:
    """Index floods at ungauged sites."""
    input:
        S + layout.LMOMENTS,
        S + layout.FACTS,
        S + layout.UNGAUGED_FACTS,
        S + layout.ACCOUNT,
    output:
        S + layout.UNGAUGED_INDEX,
        S + layout.LEAVE_ONE_OUT,
    log:
        S + "logs/ungauged.log",
    resources:
        mem_mb=pipeline.memory("ungauged"),
        runtime=pipeline.minutes("ungauged"),
    params:
        task=pipeline.task("ungauged", "regions", "confidence"),
    shell:
        "{STAGE} ungauged {params.task:q} >{log}"
