version: 1
description: The value of storage in the 2030 outlook, against the price of gas in every zone
study: value
base: france-2030-outlook

grid:
  fuels.gas.price_eur_per_mwh: [18, 28.42, 50]
