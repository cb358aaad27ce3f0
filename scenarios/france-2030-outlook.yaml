# France as it is planned today, among its neighbours. docs/outlook.md gives the findings, and what they rest on.
# Each figure of a technology or link has its source in the tables. Costs are in euros of 2025.
version: 1
description: France in 2030, with its national plan, its neighbours, and current costs
zone: FR

tables:
  - ../inputs/outlook/plants.csv
  - ../inputs/outlook/france-2030.csv
  - ../inputs/outlook/neighbours-2030.csv

finance:
  discount_rate: 0.07  # assumption

demand:
  annual_twh: 470.5  # 2019
  # RTE's 510 TWh (Bilan prévisionnel 2025, second-hand), less 7.3 for flexible charging and an assumed 15 for electrolysis.
  scale: 1.037
  lost_load_eur_per_mwh: 10000  # Villavicencio 2017

policy:
  co2_price: 113.4  # TYNDP 2024, second-hand from open-tyndp, and not inflated

fuels:  # PyPSA technology-data (commit 634cdc1), for 2030
  gas: {price_eur_per_mwh: 28.42, co2_t_per_mwh: 0.198}
  oil: {price_eur_per_mwh: 43.63, co2_t_per_mwh: 0.2571}
  uranium: {price_eur_per_mwh: 7.454}

# Assumption, in every zone: industry would take all that the electrolysers can make, and otherwise makes it from gas.
carriers:
  hydrogen: {demand_twh: 24.5}

reserves:
  # Upward aFRR is 0.8 to 1.5 GW today (Modo Energy). These give 1.1 GW of aFRR and 1.5 GW of mFRR on average.
  need_per_load: {afrr_up: 0.02, afrr_down: 0.02, mfrr_up: 0.027, mfrr_down: 0.027}  # assumption
  afrr_minutes: 5  # assumption
  mfrr_minutes: 15  # assumption
  afrr_hold_hours: 0.5  # assumption
  mfrr_hold_hours: 2  # RTE's product

capacity_mechanism:
  requirement_gw: 100.6  # the highest peak of ERAA 2023's weather years, between 2025 and 2033, scaled to 510 TWh
  firm_hours: 4  # assumption; Britain's market counts half an hour as 13% firm, and 5.5 hours as 95%

technologies:
  vehicles:  # assumption: most are at home at night, and must be charged by morning
    day_starts_hour: 7
    available_by_hour: [1, 1, 1, 1, 1, 1, 1, 0.6, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.4, 0.6, 0.8, 1, 1, 1, 1]

# The weather is synthetic unless --series names a folder. `derived` then turns observed output into profiles. Their
# means are those of ERAA 2023's weather years, with Benelux for Belgium and Iberia for Spain. Britain's and
# Switzerland's are assumptions.
series:
  year: 2019
  fill_gaps_hours: 24
  derived:
    demand: {sum: [consumption_mw]}
    wind: {sum: [wind_mw], mean_cf: 0.256}
    british_offshore: {sum: [offshore_wind_mw], zone: GB}
    offshore_wind: {sum: [british_offshore, wind_mw], mean_cf: 0.41}  # RTE's 41%, second-hand
    solar: {sum: [solar_mw], mean_cf: 0.148}

# Each demand is that of 2019, scaled to TYNDP 2024's for 2030 (second-hand). Italy's is between ERAA's two years.
zones:
  DE:
    demand: {annual_twh: 495.5, scale: 1.441}
    carriers.hydrogen.demand_twh: 69.7
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw], mean_cf: 0.208}
        offshore_wind: {sum: [offshore_wind_mw], mean_cf: 0.447}
        solar: {sum: [solar_mw], mean_cf: 0.101}
  BE:
    demand: {annual_twh: 84.9, scale: 1.359}
    carriers.hydrogen.demand_twh: 2.2
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw], mean_cf: 0.249}
        offshore_wind: {sum: [offshore_wind_mw], mean_cf: 0.434}
        solar: {sum: [solar_mw], mean_cf: 0.116}
  GB:
    demand: {annual_twh: 284.2, scale: 1.214}
    carriers.hydrogen.demand_twh: 43.6
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw], mean_cf: 0.28}
        offshore_wind: {sum: [offshore_wind_mw], mean_cf: 0.434}
        solar: {sum: [solar_mw], mean_cf: 0.105}
  ES:
    demand: {annual_twh: 250, scale: 1.078}
    carriers.hydrogen.demand_twh: 59.4
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw], mean_cf: 0.261}
        solar: {sum: [solar_mw], mean_cf: 0.179}
  IT:
    demand: {annual_twh: 294.1, scale: 1.2}
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw], mean_cf: 0.227}
        solar: {sum: [solar_mw], mean_cf: 0.161}
  CH:
    demand: {annual_twh: 63.4, scale: 1.022}
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        solar: {sum: [solar_mw], mean_cf: 0.115}
