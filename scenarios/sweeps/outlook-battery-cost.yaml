version: 1
description: The value of storage in the 2030 outlook, as batteries get cheaper
study: value
base: france-2030-outlook

factors:
  battery_cost:
    - technologies.batteries.overnight_eur_per_kw
    - technologies.batteries.overnight_eur_per_kwh

grid:
  battery_cost: [1, 0.75, 0.5]  # times the investment of the base
