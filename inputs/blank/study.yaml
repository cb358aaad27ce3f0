# A study of your own system. Every figure here, in fleet.csv and in series.csv is a placeholder: replace them all.
# `diflexo check .` validates it, and `diflexo value .` values new storage.
version: 1
description: A blank study, with placeholder figures
zone: XX  # your country's code

tables: fleet.csv

series:
  source: series.csv  # a year of demand, with capacity factors for wind and solar
  timezone: UTC  # your local clock, such as Asia/Tokyo

demand:
  lost_load_eur_per_mwh: 10000

finance:
  discount_rate: 0.07

policy:
  co2_price: 80  # €/t
  # renewable_share: 0.6

fuels:
  gas: {price_eur_per_mwh: 30, co2_t_per_mwh: 0.2}

# Remove the # before a market that your system has.
# capacity_mechanism:
#   peak_share: 1.05  # firm capacity, as a multiple of the series' peak
#   firm_hours: 4
# reserves:
#   need_per_load: {afrr_up: 0.02, afrr_down: 0.02, mfrr_up: 0.03, mfrr_down: 0.03}
#   afrr_minutes: 5
#   mfrr_minutes: 15
#   afrr_hold_hours: 0.5
#   mfrr_hold_hours: 2
