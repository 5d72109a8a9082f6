# The example study. Its gauges are simulated, and data/truth.csv holds their true design floods.
# Only records.path is required. Paths are relative to this file. docs/configuration.md lists every key.

title: Example study
simulated: true                 # labels the report and the figures; remove it for real data

records:
  path: ../data/records.csv     # a file, a glob or a list; the format is recognised
  units: m3/s
  # columns: {site_id: id, date: date, value: ams}   # only where they are not recognised
  # year_start_month: 10        # a year is labelled by the calendar year in which it ends

sites:
  path: ../data/sites.csv       # or any vector file; without one, all sites form one region
  # crs: EPSG:25833             # where positions are not longitude and latitude

screening:
  min_years: 10
  trend: flag                   # flag | exclude | detrend

regions:
  method: cluster               # cluster | column | polygons | single | influence
  features: [log(area), log(map), lon, lat]   # columns of the site table
  target_size: 20

tests:
  discordant: flag              # flag | exclude

ungauged:
  path: ../data/ungauged.csv    # sites with features but no record; remove it if there are none

return_periods: [2, 5, 10, 20, 50, 100, 200, 500, 1000]
confidence: 0.90
seed: 1

# Off until you remove the #.
# report: {author: Your name, project: What it is for, notes: Free text}
# design: {sites: {SIM001: at_site}}    # your own choice of estimate, for single sites
# validation: {enabled: true}           # score the estimators on held-out years
# change: {enabled: true}               # an outlook, where floods are changing
# bulletin_17c: {enabled: true}         # the US federal method, beside the others
# threshold: {enabled: true}            # peaks over a threshold; needs daily records
# grid: {path: grid.csv}                # maps, from a grid of the features
# variable: rainfall                    # with a column for each duration, also gives ddf.csv
