rule changes:
    """What differs from the last completed run."""
    input:
        TABLES,
    output:
        pipeline.file(layout.CHANGES),
    log:
        pipeline.file("logs/changes.log"),
    localrule: pipeline.is_small
    conda:
        CONDA
    resources:
        **pipeline.needs("changes"),
    params:
        command=pipeline.command("changes:run", TABLE_SETTINGS),
    shell:
        "{params.command} >{log:q}"


rule provenance:
    """Record what the results were made from, and declare the study complete."""
    input:
        pipeline.own(lambda study: [*study.files, *study.report_files]),
    output:
        pipeline.file(layout.PROVENANCE),
    log:
        pipeline.file("logs/provenance.log"),
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        command=pipeline.command(
            "jobs.complete:run",
            Config.model_fields,
            lambda study: study.input_files,
            scores=lambda study: study.scores_fingerprint if study.score_files else None,
        ),
    shell:
        "{params.command} >{log:q}"


rule comparison:
    """The design floods of a batch's studies in one table."""
    input:
        pipeline.each(lambda study: [layout.QUANTILES, layout.DESIGN_FLOODS, layout.PROVENANCE]),
    output:
        f"{pipeline.prefix}{layout.COMPARISON}",
    log:
        f"{pipeline.prefix}logs/comparison.log",
    localrule: True
    conda:
        CONDA
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        command=pipeline.command(
            "jobs.comparison:run", studies=[name.rstrip("/") for name in pipeline.studies]
        ),
    shell:
        "{params.command} >{log:q}"
