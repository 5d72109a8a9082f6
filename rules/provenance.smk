rule provenance:
    """Record what the results were made from, and declare the study complete."""
    input:
        pipeline.own(lambda study: study.files),
        pipeline.own(report_files),
    output:
        S + layout.PROVENANCE,
    log:
        S + "logs/provenance.log",
    localrule: True
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=pipeline.whole_task(),
    shell:
        "{STAGE} provenance {params.task:q} >{log}"


rule comparison:
    """The design floods of a batch's studies in one table."""
    input:
        pipeline.each(lambda study: [layout.QUANTILES, layout.ACCOUNT, layout.PROVENANCE]),
    output:
        layout.COMPARISON,
    log:
        "logs/comparison.log",
    localrule: True
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        task=pipeline.batch_task(),
    shell:
        "{STAGE} comparison {params.task:q} >{log}"
