rule validate:
    """Fit every estimator on half of the years and score it on the rest, for a batch of splits."""
    input:
        S + layout.LMOMENTS,
        S + layout.SERIES,
        S + layout.FACTS,
        S + layout.ACCOUNT,
    output:
        S + layout.LOSSES,
    log:
        S + "logs/validate_{batch}.log",
    resources:
        mem_mb=pipeline.memory("validate"),
        runtime=pipeline.minutes("validate"),
    params:
        task=pipeline.task(
            "validation",
            "regions",
            "lmoments",
            "pooling",
            "bounds",
            "distribution",
            "index_flood",
            "seed",
            files=lambda study: study.region_files,
            batches=lambda study: study.validation_batches,
        ),
    shell:
        "{STAGE} validate {params.task:q} >{log}"


rule scores:
    """Skill on held-out years, and the error of the index flood at held-out sites."""
    input:
        S + layout.LMOMENTS,
        S + layout.FACTS,
        S + layout.ACCOUNT,
        pipeline.batches(layout.LOSSES, lambda study: study.validation_batches),
    output:
        S + layout.VALIDATION,
        S + layout.VALIDATION_UNGAUGED,
    log:
        S + "logs/scores.log",
    resources:
        mem_mb=pipeline.memory("scores"),
        runtime=pipeline.minutes("scores"),
    params:
        task=pipeline.task(
            "validation", "ungauged", "regions", "confidence", batches=lambda study: study.validation_batches
        ),
    shell:
        "{STAGE} scores {params.task:q} >{log}"
