from regfreq.report import outputs

STUDY_FIGURES = outputs.both_formats(outputs.DIAGRAM, outputs.GROWTH_CURVES, outputs.MAP)
FIGURE_SETTINGS = ("simulated", "lmoments", "regions", "index_flood", "confidence", "report")


def validation_figure_files(study):
    return outputs.both_formats(outputs.VALIDATION)


def report_files(study):
    scores = validation_figure_files(study) if study.config.validation.enabled else []
    folders = [outputs.REGION_FIGURES, outputs.SITE_FIGURES]
    return [outputs.REPORT, outputs.WORKBOOK, outputs.GEOPACKAGE, *STUDY_FIGURES, *folders, *scores]


def outline_files(study):
    return study.report_inputs


def figure_batches(study):
    """Pooling groups get no figures. Others get fewer batches than usual, as Matplotlib starts slowly."""
    config = study.config
    if config.regions.method == "influence" and not config.report.site_figures:
        return 1
    return config.execution.batches or (2 * study.batches + 2) // 3


def shared_figure_batches(study):
    """A single batch is drawn by the rule `figures` itself, which saves starting a job."""
    return figure_batches(study) if figure_batches(study) > 1 else 0


rule figure_batch:
    """The figures of a batch of regions and sites."""
    input:
        [S + name for name in layout.TABLES],
    output:
        temp(directory(S + outputs.FIGURE_BATCH)),
    log:
        S + "logs/figures_{batch}.log",
    priority: 1
    resources:
        mem_mb=pipeline.memory("figure_batch"),
        runtime=pipeline.minutes("figure_batch"),
    params:
        task=pipeline.task(*FIGURE_SETTINGS, batches=figure_batches),
    shell:
        "{STAGE} figure_batch {params.task:q} >{log}"


rule figures:
    """The study's figures, with those of its regions and sites."""
    input:
        [S + name for name in layout.TABLES],
        pipeline.batches(outputs.FIGURE_BATCH, shared_figure_batches),
    output:
        [report(S + name, category="Study") for name in STUDY_FIGURES],
        report(directory(S + outputs.REGION_FIGURES), patterns=["{name}.png"], category="Regions"),
        report(directory(S + outputs.SITE_FIGURES), patterns=["{name}.png"], category="Sites"),
    log:
        S + "logs/figures.log",
    priority: 1
    resources:
        mem_mb=pipeline.memory("figures"),
        runtime=pipeline.minutes("figures"),
    params:
        task=pipeline.task(*FIGURE_SETTINGS, files=outline_files, batches=figure_batches),
    shell:
        "{STAGE} figures {params.task:q} >{log}"


rule validation_figure:
    """Skill and exceedances on held-out years."""
    input:
        S + layout.VALIDATION,
    output:
        [report(S + name, category="Validation") for name in outputs.both_formats(outputs.VALIDATION)],
    log:
        S + "logs/validation_figure.log",
    resources:
        mem_mb=pipeline.memory("validation_figure"),
        runtime=pipeline.minutes("validation_figure"),
    params:
        task=pipeline.task("simulated"),
    shell:
        "{STAGE} validation_figure {params.task:q} >{log}"


rule geopackage:
    """Sites and regions with their results, for GIS."""
    input:
        [S + name for name in layout.TABLES],
    output:
        S + outputs.GEOPACKAGE,
    log:
        S + "logs/geopackage.log",
    resources:
        mem_mb=pipeline.memory("geopackage"),
        runtime=pipeline.minutes("geopackage"),
    params:
        task=pipeline.task("title", "simulated", "confidence", "index_flood"),
    shell:
        "{STAGE} geopackage {params.task:q} >{log}"


rule workbook:
    """The main tables as one workbook."""
    input:
        [S + name for name in layout.TABLES],
        pipeline.own(lambda study: study.score_files),
    output:
        S + outputs.WORKBOOK,
    log:
        S + "logs/workbook.log",
    resources:
        mem_mb=pipeline.memory("workbook"),
        runtime=pipeline.minutes("workbook"),
    params:
        task=pipeline.task("title", "simulated", "confidence", "index_flood", "validation"),
    shell:
        "{STAGE} workbook {params.task:q} >{log}"


rule report:
    """One page that holds the whole study."""
    input:
        [S + name for name in layout.TABLES],
        S + layout.CHANGES,
        pipeline.own(lambda study: study.score_files),
    output:
        report(S + outputs.REPORT, category="Study"),
    log:
        S + "logs/report.log",
    resources:
        mem_mb=pipeline.memory("report"),
        runtime=pipeline.minutes("report"),
    params:
        task=pipeline.task(
            *FIGURE_SETTINGS,
            *("title", "historical", "screening", "pooling", "tests", "distribution", "return_periods"),
            *("bounds", "ungauged", "validation", "seed"),
            files=outline_files,
        ),
    shell:
        "{STAGE} report {params.task:q} >{log}"
