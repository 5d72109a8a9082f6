rule ingest:
    """Read the records and the sites, and account for every row."""
    input:
        lambda wildcards: ancient(pipeline.studies[wildcards.study].ingested_files),
    output:
        S + layout.RECORDS,
        S + layout.GIVEN_LMOMENTS,
        S + layout.HISTORY,
        S + layout.FACTS,
        S + layout.UNGAUGED_FACTS,
        S + layout.SET_ASIDE,
        S + layout.ACCOUNT,
    log:
        S + "logs/ingest.log",
    params:
        task=pipeline.task("records", "sites", "historical", "ungauged", files=lambda study: study.ingested_files),
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "{STAGE} ingest {params.task:q} >{log}"
