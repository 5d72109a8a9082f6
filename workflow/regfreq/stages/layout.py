"""Where each file lies in a study's folder. The rules and the stages share these names."""

# ingest
RECORDS = "work/records.parquet"
GIVEN_LMOMENTS = "work/given_lmoments.parquet"
HISTORY = "work/history.parquet"
FACTS = "work/facts.parquet"
UNGAUGED_FACTS = "work/ungauged_facts.parquet"
SET_ASIDE = "work/set_aside.parquet"
ACCOUNT = "work/account.json"
# screen
SCREENED = "work/screened.parquet"
SERIES = "work/series.parquet"
TRENDS = "work/trends.parquet"
# lmoments
LMOMENTS = "work/lmoments.parquet"
# regions
PLACED = "work/placed.parquet"
GROUPS = "work/groups.json"
# tests and choice
TESTS = "work/tests/{batch}.json"
SITES = "work/sites.parquet"
REGIONS = "work/regions.json"
# quantiles
GROWTH = "work/growth/{batch}.json"
AT_SITE = "work/at_site.parquet"
BLENDED = "work/blended.parquet"
BLENDED_SITES = "work/blended_sites.parquet"
UNGAUGED_INDEX = "work/ungauged_index.parquet"
LEAVE_ONE_OUT = "work/leave_one_out.parquet"
# validation
LOSSES = "work/losses/{batch}.parquet"
# those that every study has once
WORK = [RECORDS, GIVEN_LMOMENTS, HISTORY, FACTS, UNGAUGED_FACTS, SET_ASIDE, ACCOUNT, SCREENED, SERIES, TRENDS]
WORK += [LMOMENTS, PLACED, GROUPS, SITES, REGIONS, AT_SITE, BLENDED, BLENDED_SITES]

CACHE = "work/cache"  # each region's simulations, under a digest of all that they depend on
COMPLETED = "work/completed"  # the last completed run's tables

QUANTILES = "quantiles.csv"
ESTIMATES = "estimates.csv"
TABLE_NAMES = (
    "account",
    "annual_maxima",
    "growth_curves",
    "historical",
    "members",
    "missing_estimates",
    "notes",
    "parameters",
    "refinement",
    "regions",
    "set_aside",
    "sites",
    "trends",
    "ungauged",
)
TABLE = "tables/{name}.csv"
TABLES = [QUANTILES, ESTIMATES, *(TABLE.format(name=name) for name in TABLE_NAMES)]
VALIDATION = "tables/validation.csv"
VALIDATION_UNGAUGED = "tables/validation_ungauged.csv"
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

# All that a run may replace or remove lies under these names.
TOP_LEVEL = [QUANTILES, ESTIMATES, CHANGES, REPORT, PROVENANCE, INCOMPLETE, COMPARISON]
TOP_LEVEL += ["study.gpkg", "study.xlsx", "tables", "figures", "logs", "work", ".snakemake"]
