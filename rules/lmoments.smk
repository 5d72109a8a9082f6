rule lmoments:
    """At-site L-moments."""
    input:
        S + layout.SCREENED,
        S + layout.SERIES,
        S + layout.GIVEN_LMOMENTS,
    output:
        S + layout.LMOMENTS,
    log:
        S + "logs/lmoments.log",
    params:
        task=pipeline.task("lmoments"),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "{STAGE} lmoments {params.task:q} >{log}"
