"""Where each file lies in a study's folder. The rules and the steps share these names."""

# ingest
RECORDS = "work/records.parquet"
GIVEN_LMOMENTS = "work/given_lmoments.parquet"
HISTORY = "work/history.parquet"
FACTS = "work/facts.parquet"
UNGAUGED_FACTS = "work/ungauged_facts.parquet"
SET_ASIDE = "work/set_aside.parquet"
ACCOUNT = "work/account.json"
DAILY = "work/daily.parquet"
COVARIATE = "work/covariate.parquet"
# screen
SCREENED = "work/screened.parquet"
SERIES = "work/series.parquet"
TRENDS = "work/trends.parquet"
# lmoments
LMOMENTS = "work/lmoments.parquet"
# regions
PLACED = "work/placed.parquet"
GROUPS = "work/groups.json"
SUSPECTS = "work/suspects.parquet"
# tests and choice
TESTS = "work/tests/{batch}.json"
SITES = "work/sites.parquet"
REGIONS = "work/regions.json"
# quantiles
GROWTH = "work/growth/{batch}.json"
ESTIMATED = "work/estimated_{job}.zip"
# validation
LOSSES = "work/losses/{batch}.parquet"

CACHE = "work/cache"  # each region's simulations, under a digest of all that they depend on
COMPLETED = "work/completed"  # the last completed run's tables

DESIGN_FLOODS = "design_floods.csv"
QUANTILES = "quantiles.csv"
ESTIMATES = "estimates.csv"
_AT_THE_TOP = {"design_floods": DESIGN_FLOODS, "quantiles": QUANTILES, "estimates": ESTIMATES}
_OPTIONAL_AT_THE_TOP = {"ddf": "ddf.csv"}
_BELOW = (
    "account annual_maxima growth_curves historical members missing_estimates notes parameters refinement "
)
_BELOW += "regions set_aside sites suspects trends ungauged"
TABLES = [*_AT_THE_TOP.values(), *(f"tables/{name}.csv" for name in _BELOW.split())]
VALIDATION = "tables/validation.csv"
VALIDATION_UNGAUGED = "tables/validation_ungauged.csv"
VALIDATION_FORWARD = "tables/validation_forward.csv"
SCORES = [VALIDATION, VALIDATION_FORWARD, VALIDATION_UNGAUGED]
GRID = "grid.nc"
GEOTIFFS = "geotiff"
CHANGES = "changes.md"
REPORT = "report.html"
PROVENANCE = "provenance.json"
FORMAT_VERSION = 1  # of a results folder
INCOMPLETE = "INCOMPLETE.txt"

# Once in a results folder, however many studies it holds.
COMPARISON = "comparison.csv"
SNAKEMAKE_LOG = "logs/snakemake.log"
PLAN = "work/run/plan.json"
CURRENT_RUN = "work/run/current.json"
RUN_LOCK = "work/run/run.lock"
JOBS_LOCK = "work/run/jobs.lock"
CLAIM = "work/run/claim"
JOBS = "work/run/jobs"

# All that a run may replace or remove lies under these names.
TOP_LEVEL = [*_AT_THE_TOP.values(), CHANGES, REPORT, PROVENANCE, INCOMPLETE, COMPARISON]
TOP_LEVEL += [
    *_OPTIONAL_AT_THE_TOP.values(),
    GRID,
    GEOTIFFS,
    "study.gpkg",
    "study.xlsx",
    "tables",
    "figures",
    "logs",
    "work",
    ".snakemake",
]


def table_file(name: str) -> str:
    return (_AT_THE_TOP | _OPTIONAL_AT_THE_TOP).get(name, f"tables/{name}.csv")
