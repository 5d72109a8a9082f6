# Regional frequency analysis: `snakemake --cores 2 [--configfile F] [--directory RESULTS]`

from regfreq.pipeline import folder


workdir: folder.default_directory(workflow)


include: "rules/common.smk"
include: "rules/ingest.smk"
include: "rules/screen.smk"
include: "rules/lmoments.smk"
include: "rules/regions.smk"
include: "rules/tests.smk"
include: "rules/quantiles.smk"
include: "rules/tables.smk"
include: "rules/validation.smk"
include: "rules/changes.smk"
include: "rules/report.smk"
include: "rules/provenance.smk"


if pipeline.is_small:

    localrules:
        ingest,
        screen,
        lmoments,
        choose,
        ungauged,
        tables,
        scores,
        changes,
        validation_figure,
        geopackage,


rule all:
    default_target: True
    input:
        lambda wildcards: pipeline.everything(report_files),


rule validation:
    """The whole study, with scores on held-out years and sites."""
    input:
        lambda wildcards: pipeline.with_validation().everything(report_files),
