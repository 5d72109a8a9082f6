# Several studies in one run. Each gets its own folder, and states only what differs.
title: How much do the choices matter?
simulated: true
records: {path: ../data/records.csv, units: m3/s}
sites: {path: ../data/sites.csv}
regions:
  features: [log(area), log(map), lon, lat]
studies:
  plain:
  strict:
    screening: {trend: exclude}
    tests: {discordant: exclude}
  upper-tail:
    lmoments: {trim: [2, 0]}    # LH-moments give small floods less say
