version: 1
description: The value of storage in the 2030 outlook, against the price of CO2 in every zone
study: value
base: france-2030-outlook

grid:
  policy.co2_price: [80, 113.4, 150]
