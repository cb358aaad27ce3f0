version: 1
description: The value of storage in the 2030 outlook, in five weather years and at two costs. Pass --series DIR
study: value
base: france-2030-outlook

factors:
  battery_cost:
    - technologies.batteries.overnight_eur_per_kw
    - technologies.batteries.overnight_eur_per_kwh

grid:
  series.year: [1985, 1989, 2003, 2010, 2016]
  battery_cost: [1, 0.75]  # times the investment of the base
