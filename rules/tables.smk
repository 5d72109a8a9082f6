rule tables:
    """Write the tables of results."""
    input:
        S + layout.RECORDS,
        S + layout.HISTORY,
        S + layout.FACTS,
        S + layout.SET_ASIDE,
        S + layout.ACCOUNT,
        S + layout.SERIES,
        S + layout.TRENDS,
        S + layout.GROUPS,
        S + layout.SITES,
        S + layout.REGIONS,
        S + layout.AT_SITE,
        S + layout.BLENDED,
        S + layout.BLENDED_SITES,
        pipeline.batches(layout.GROWTH),
        pipeline.own(
            lambda study: [layout.UNGAUGED_INDEX, layout.LEAVE_ONE_OUT] if study.config.ungauged.path else []
        ),
    output:
        [S + name for name in layout.TABLES],
    log:
        S + "logs/tables.log",
    resources:
        mem_mb=pipeline.memory("tables"),
        runtime=pipeline.minutes("tables"),
    params:
        task=pipeline.task(
            "lmoments", "bounds", "ungauged", "return_periods", batches=lambda study: study.batches
        ),
    shell:
        "{STAGE} tables {params.task:q} >{log}"
