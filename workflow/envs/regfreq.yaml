# conda env create --file workflow/envs/regfreq.yaml && conda activate regfreq && pip install --no-deps .
name: regfreq
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - geopandas>=1.0
  - jinja2>=3.1
  - markdown-it-py>=3.0
  - markupsafe>=2.1
  - matplotlib-base>=3.9
  - numpy>=2.0
  - pandas>=2.2
  - pyarrow>=16
  - pydantic>=2.7
  - pyogrio>=0.9
  - pyproj>=3.6
  - python-calamine>=0.3
  - pyyaml>=6.0
  - rich>=13
  - scipy>=1.13
  - shapely>=2.0
  - snakemake-minimal>=9.27,<10
  - snakemake-executor-plugin-slurm>=2.8
  - typer>=0.15
  - xlsxwriter>=3.2
