title: Simulated network
simulated: true
records:
  path: records.csv
  units: m3/s
sites:
  path: sites.csv
regions:
  features: [log(area), log(map), lon, lat]
  target_size: 6
ungauged:
  path: ungauged.csv
return_periods: [10, 100]
