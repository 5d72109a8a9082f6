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
    params:
        task=pipeline.task("screening"),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "{STAGE} screen {params.task:q} >{log}"
