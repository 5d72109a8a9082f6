# A pooling group for each site in place of fixed regions, with the estimators scored on held-out years.
title: Regions of influence
simulated: true
records: {path: ../data/records.csv, units: m3/s}
sites: {path: ../data/sites.csv}
regions:
  method: influence
  features: [log(area), log(map), lon, lat]
  feature_weights: {log(map): 2}
  seasonality: 1                # also pool sites whose floods come at the same time of year
  station_years: 500
validation:
  enabled: true
