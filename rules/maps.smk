rule grid:
    """The design values at every cell of `grid.path`."""
    input:
        pipeline.step_inputs(mapping()),
    output:
        pipeline.file(layout.GRID),
        directory(pipeline.file(layout.GEOTIFFS)),
    log:
        pipeline.file("logs/grid.log"),
    priority: 1
    conda:
        CONDA
    resources:
        **pipeline.needs("grid"),
    params:
        command=pipeline.command(
            "jobs.grid:run",
            mapping().settings,
            lambda study: study.grid_files,
            reads=mapping().reads,
        ),
    shell:
        "{params.command} >{log:q}"
