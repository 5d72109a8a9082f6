rule screen:
    """Leave out unusable records, and test for trend and change points."""
    input:
        S + layout.RECORDS,
        S + layout.GIVEN_LMOMENTS,
        S + layout.FACTS,
    output:
        S + layout.SCREENED,
        S + layout.SERIES,
        S + layout.TRENDS,
    log:
        S + "logs/screen.log",
    priority: 2
    resources:
        mem_mb=pipeline.memory("screen"),
        runtime=pipeline.minutes("screen"),
    params:
        task=pipeline.task("screening"),
    shell:
        "{STAGE} screen {params.task:q} >{log}"
