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
PROVENANCE = "provenance.json"
