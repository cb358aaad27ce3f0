# Germany and Italy take ERAA's fleets and demands for 2033, and Spain its nuclear fleet. The other neighbours stay
# as in 2030, for want of a source. That understates their wind, solar and storage.
version: 1
description: France in 2035, with its national plan, its neighbours, and current costs
extends: france-2030-outlook.yaml

tables:
  - ../inputs/outlook/2035.csv

demand:
  # RTE's 580 TWh (Bilan prévisionnel 2025, second-hand), less 16.4 for flexible charging and an assumed 30 for electrolysis.
  scale: 1.134

policy:
  co2_price: 130.2  # between TYNDP 2024's figures for 2030 and 2040, second-hand from open-tyndp

fuels:  # PyPSA technology-data (commit 634cdc1), for 2035
  gas: {price_eur_per_mwh: 27}
  oil: {price_eur_per_mwh: 42.94}

carriers:
  hydrogen: {demand_twh: 43.6}

capacity_mechanism:
  requirement_gw: 113.1  # the highest peak of ERAA 2023's weather years for 2033, scaled to 580 TWh

zones:
  DE: {demand.scale: 1.519}
  IT: {demand.scale: 1.249}
