# Depth-duration-frequency curves. A third of the gauges are read once a day, and borrow the short durations.
title: Design rainfall
simulated: true
variable: rainfall
records: {path: ../data/rainfall/maxima.csv, units: mm}    # a column for each duration
sites: {path: ../data/rainfall/sites.csv}
regions:
  features: [elevation, lon, lat]
return_periods: [2, 5, 10, 25, 50, 100]
