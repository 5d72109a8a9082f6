LABELS = ["simulated", "variable", "confidence", "index_flood"]
FIGURE_SETTINGS = [*LABELS, "lmoments", "regions", "report.outline", "report.site_figures"]
WORDS = ["title", "report.author", "report.project", "report.notes", "report.site_notes"]
EXPORT_SETTINGS = [*LABELS, *WORDS, "validation"]
OUTLINE = {"files": lambda study: study.report_inputs}
SHARED = {"batches": lambda study: study.figure_batches}


rule figure_batch:
    """The figures of a batch of regions and sites."""
    input:
        TABLES,
    output:
        temp(directory(pipeline.file(outputs.FIGURE_BATCH))),
    log:
        pipeline.file("logs/figures_{batch}.log"),
    priority: 1
    conda:
        CONDA
    resources:
        **pipeline.needs("figure_batch"),
    params:
        command=pipeline.command("jobs.job:export", FIGURE_SETTINGS, **SHARED, name="figure_batch"),
    shell:
        "{params.command} >{log:q}"


rule figures:
    """The study's figures, with those of its regions and sites. It draws a single batch itself."""
    input:
        TABLES,
        pipeline.own(lambda study: study.expanded([outputs.FIGURE_BATCH] * (study.figure_batches > 1))),
    output:
        [report(pipeline.file(name), category="Study") for name in outputs.STUDY_FIGURES],
        report(directory(pipeline.file(outputs.REGION_FIGURES)), patterns=["{name}.png"], category="Regions"),
        report(directory(pipeline.file(outputs.SITE_FIGURES)), patterns=["{name}.png"], category="Sites"),
    log:
        pipeline.file("logs/figures.log"),
    priority: 1
    conda:
        CONDA
    resources:
        **pipeline.needs("figures"),
    params:
        command=pipeline.command("jobs.job:export", FIGURE_SETTINGS, **OUTLINE, **SHARED, name="figures"),
    shell:
        "{params.command} >{log:q}"


rule validation_figure:
    """Skill and exceedances on held-out years."""
    input:
        pipeline.file(layout.VALIDATION),
        pipeline.file(layout.VALIDATION_FORWARD),
    output:
        [
            report(pipeline.file(name), category="Validation")
            for name in outputs.both_formats(outputs.VALIDATION)
        ],
    log:
        pipeline.file("logs/validation_figure.log"),
    localrule: pipeline.is_small
    conda:
        CONDA
    resources:
        **pipeline.needs("validation_figure"),
    params:
        command=pipeline.command("jobs.job:export", ["simulated", "variable"], name="validation_figure"),
    shell:
        "{params.command} >{log:q}"


rule geopackage:
    """Sites and regions with their results, for GIS."""
    input:
        TABLES,
    output:
        pipeline.file(outputs.GEOPACKAGE),
    log:
        pipeline.file("logs/geopackage.log"),
    localrule: pipeline.is_small
    conda:
        CONDA
    resources:
        **pipeline.needs("geopackage"),
    params:
        command=pipeline.command("jobs.job:export", EXPORT_SETTINGS, name="geopackage"),
    shell:
        "{params.command} >{log:q}"


rule workbook:
    """The main tables as one workbook."""
    input:
        TABLES,
        pipeline.own(lambda study: study.score_files),
    output:
        pipeline.file(outputs.WORKBOOK),
    log:
        pipeline.file("logs/workbook.log"),
    conda:
        CONDA
    resources:
        **pipeline.needs("workbook"),
    params:
        command=pipeline.command("jobs.job:export", EXPORT_SETTINGS, name="workbook"),
    shell:
        "{params.command} >{log:q}"


rule report:
    """One page that holds the whole study."""
    input:
        TABLES,
        pipeline.file(layout.CHANGES),
        pipeline.own(lambda study: study.score_files),
    output:
        report(pipeline.file(outputs.REPORT), category="Study"),
    log:
        pipeline.file("logs/report.log"),
    conda:
        CONDA
    resources:
        **pipeline.needs("report"),
    params:
        command=pipeline.command(
            "jobs.job:export", set(Config.model_fields) - {"execution"}, **OUTLINE, name="report"
        ),
    shell:
        "{params.command} >{log:q}"
