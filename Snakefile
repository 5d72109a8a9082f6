# Regional frequency analysis: `snakemake --cores 2 [--configfile F] [--directory RESULTS]`


workdir: "results"


include: "rules/common.smk"
include: "rules/ingest.smk"
include: "rules/screen.smk"
include: "rules/lmoments.smk"
include: "rules/regions.smk"
include: "rules/tests.smk"
include: "rules/quantiles.smk"
include: "rules/tables.smk"
include: "rules/validation.smk"


rule all:
    default_target: True
    input:
        pipeline.each(lambda study: layout.TABLES),


rule validation:
    input:
        pipeline.each(lambda study: [layout.VALIDATION]),
