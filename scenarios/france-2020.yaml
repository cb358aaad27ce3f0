# Sources: Villavicencio (2017), CEEM working paper 28, unless a comment says otherwise.
version: 1
description: France in 2020, from its 2015 fleet, with 27% renewables

tables:
  - ../inputs/generators.csv
  - ../inputs/renewables.csv
  - ../inputs/storage.csv
  - ../inputs/demand-side.csv

zone: FR

# The paper's rows let a plant do a few things that no real one could. They are kept, to compare with it.
simplifications:
  storage_overlap: true
  reserves_without_energy: true
  firm_without_energy: true
  shedding_by_first_step: true

series:
  source: synthetic
  timezone: Europe/Paris

demand:
  annual_twh: 541.4  # consumption and net exports
  lost_load_eur_per_mwh: 10000

finance:
  discount_rate: 0.07
  retirement_share: 0.05

reserves:
  # CIRED's EOLES model uses 0.011; applying it to each product is an assumption.
  need_per_load: {afrr_up: 0.011, afrr_down: 0.011, mfrr_up: 0.011, mfrr_down: 0.011}
  afrr_minutes: 5  # assumption
  mfrr_minutes: 15  # assumption
  afrr_hold_hours: 0.5  # assumption
  mfrr_hold_hours: 2  # RTE's product

capacity_mechanism:
  requirement_gw: 97.38

policy:
  renewable_share: 0.27
  co2_price: 20
