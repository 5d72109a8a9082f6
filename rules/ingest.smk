# The user's files enter by their checksums, in the task. As inputs they would count by their time stamps,
# and braces in a path would be taken for a wildcard.
rule ingest:
    """Read the records and the sites, and account for every row."""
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
    priority: 2  # bad input shows in the first stages, so they go before any study's long work
    resources:
        mem_mb=pipeline.memory("ingest"),
        runtime=pipeline.minutes("ingest"),
    params:
        task=pipeline.task(
            "records", "sites", "historical", "ungauged", files=lambda study: study.ingested_files
        ),
    shell:
        "{STAGE} ingest {params.task:q} >{log}"
