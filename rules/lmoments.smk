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
    priority: 2
    resources:
        mem_mb=pipeline.memory("lmoments"),
        runtime=pipeline.minutes("lmoments"),
    params:
        task=pipeline.task("lmoments"),
    shell:
        "{STAGE} lmoments {params.task:q} >{log}"
