# Regional frequency analysis: `snakemake --cores 2 [--configfile F] [--directory RESULTS]`
# As a module of another workflow, it writes under results/: see docs/clusters.md.


include: "rules/common.smk"
include: "rules/study.smk"
include: "rules/maps.smk"
include: "rules/report.smk"
include: "rules/provenance.smk"


rule all:
    input:
        lambda wildcards: pipeline.everything(),


rule validation:
    """The whole study, with scores on held-out years and sites."""
    input:
        lambda wildcards: pipeline.with_validation().everything(),
