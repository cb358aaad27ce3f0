# The check against history: `diflexo reproduce europe-2019 --series DIR`. docs/validation.md explains it.
# No electricity price is an input.
# Each annual_twh is Ember's. Dutch coal is 93% of it (assumption, for net output), and Swiss run-of-river is all
# hydro less the reported lakes. Britain's wind is ENTSO-E's with NESO's embedded wind.
# Under `balance`, Britain's net exports are NESO's. The other figures are assumptions, recalled from yearly
# statistics and not checked against them. Germany's outside exports make the eight zones add up.
version: 1
description: France and seven neighbours in 2019, with that year's fleets, weather and fuel prices
zone: FR

tables:
  - ../inputs/europe/plants.csv
  - ../inputs/europe/2019.csv

demand:
  lost_load_eur_per_mwh: 3000  # assumption: the price cap of the day-ahead market

reserves:  # France's only
  products: [afrr_up, afrr_down]
  # Assumption: the 0.011 of CIRED's EOLES model for aFRR, and as much again for primary reserve.
  need_per_load: {afrr_up: 0.022, afrr_down: 0.022}
  afrr_minutes: 5  # assumption
  afrr_hold_hours: 0.5  # assumption

policy:
  co2_price:  # each quarter's mean at the EEX auctions, to the euro
    {jan: 22, feb: 22, mar: 22, apr: 25, may: 25, jun: 25,
     jul: 27, aug: 27, sep: 27, oct: 25, nov: 25, dec: 25}

# Per MWh of net heat. Emissions, and the prices of lignite, oil and uranium, are those of EOLES-Dispatch.
fuels:
  gas:
    co2_t_per_mwh: 0.205
    price_eur_per_mwh:  # World Bank, Europe, over an assumed 0.9 from gross heat to net
      {jan: 24.1, feb: 20.1, mar: 17.4, apr: 16.6, may: 14.7, jun: 12,
       jul: 12.2, aug: 12.5, sep: 14.5, oct: 17.3, nov: 17.7, dec: 15.8}
  coal:
    co2_t_per_mwh: 0.338
    # BP's mean for Northwest Europe, 60.17 $/t, with the World Bank's monthly shape for South Africa.
    price_eur_per_mwh:  # at an assumed 6.98 MWh a tonne, plus an assumed 1 €/MWh for delivery
      {jan: 10.6, feb: 9.9, mar: 9.4, apr: 8.7, may: 8.4, jun: 7.7,
       jul: 8, aug: 7.5, sep: 7.7, oct: 8.3, nov: 9, dec: 9.2}
  lignite: {price_eur_per_mwh: 3.6, co2_t_per_mwh: 0.364}
  oil: {price_eur_per_mwh: 46.4, co2_t_per_mwh: 0.281}
  uranium: {price_eur_per_mwh: 1.7}

# Each installed_mw is the existing_gw of its technology, so that a change to existing_gw scales the output.
series:
  year: 2019
  fill_gaps_hours: 24
  derived:
    demand: {sum: [consumption_mw]}
    wind: {sum: [wind_mw]}
    solar: {sum: [solar_mw]}
    run_of_river: {sum: [run_of_river_mw]}
    other: {sum: [bioenergy_mw, oil_mw]}
    nuclear: {sum: [nuclear_mw], take: highest, within_hours: 24}
    inflow: {sum: [lake_mw], take: mean, within_hours: 168}
    daily_highest: {sum: [lake_mw], take: highest, within_hours: 12}
    lake_highest: {sum: [daily_highest], take: mean, within_hours: 168}
    daily_lowest: {sum: [lake_mw], take: lowest, within_hours: 12}
    lake_lowest: {sum: [daily_lowest], take: mean, within_hours: 168}
    gas_floor: {sum: [gas_mw], take: lowest, within_hours: 240}
    chp: {sum: [gas_floor], take: highest, within_hours: 240}
  installed_mw:
    wind: 15100
    solar: 8800
    run_of_river: 11000
    other: 2900
    nuclear: 63100
    lake_highest: 8300
    lake_lowest: 8300
    chp: 5000

zones:
  DE:
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw, offshore_wind_mw]}
        solar: {sum: [solar_mw]}
        run_of_river: {sum: [run_of_river_mw]}
        other: {sum: [bioenergy_mw, oil_mw, other_mw, lake_mw]}
        nuclear: {sum: [nuclear_mw]}
        lignite: {sum: [lignite_mw], take: highest, within_hours: 168}
      installed_mw:
        wind: 59900
        solar: 46800
        run_of_river: 4000
        other: 8800
        nuclear: 9600
        lignite: 21200
      balance:
        output: [wind, solar, run_of_river, other, nuclear, gas_mw, coal_mw, lignite_mw]
        net_exports_twh: 32.7
        outside_exports_twh: 36.6
    demand: {lost_load_eur_per_mwh: 3000}
  BE:
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw, offshore_wind_mw], annual_twh: 9.8}
        solar: {sum: [solar_mw]}
        other: {sum: [bioenergy_mw, other_mw]}
        nuclear: {sum: [nuclear_mw]}
      installed_mw: {wind: 4200, solar: 3600, other: 1600, nuclear: 5900}
      balance:
        output: [wind, solar, other, nuclear, gas_mw]
        net_exports_twh: 1.9
        outside_exports_twh: 0
    demand: {lost_load_eur_per_mwh: 3000}
  NL:
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw, offshore_wind_mw], annual_twh: 11.5}
        solar: {sum: [solar_mw], zone: BE, annual_twh: 5.4}
        nuclear: {sum: [nuclear_mw]}
        coal: {sum: [coal_mw], annual_twh: 16.5}
      installed_mw: {wind: 7400, solar: 9200, nuclear: 600}
      balance:
        output: [wind, solar, nuclear, gas_mw, coal]
        net_exports_twh: -0.9
        outside_exports_twh: -0.7
    demand: {lost_load_eur_per_mwh: 3000}
  GB:
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw, offshore_wind_mw], annual_twh: 60.4}
        solar: {sum: [solar_mw]}
        run_of_river: {sum: [run_of_river_mw]}
        other: {sum: [bioenergy_mw, other_mw]}
        nuclear: {sum: [nuclear_mw]}
      installed_mw: {wind: 22600, solar: 13300, run_of_river: 1900, other: 3500, nuclear: 9200}
      balance:
        output: [wind, solar, run_of_river, other, nuclear, gas_mw, coal_mw]
        net_exports_twh: -21.3
        outside_exports_twh: 0.7
    demand: {lost_load_eur_per_mwh: 3000}
    policy:
      co2_price:  # plus the carbon price support of 18 £/t (HMRC)
        {jan: 43, feb: 43, mar: 43, apr: 46, may: 46, jun: 46,
         jul: 48, aug: 48, sep: 48, oct: 46, nov: 46, dec: 46}
  ES:
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw]}
        solar: {sum: [solar_mw]}
        run_of_river: {sum: [run_of_river_mw]}
        other: {sum: [bioenergy_mw, oil_mw, other_mw]}
        nuclear: {sum: [nuclear_mw]}
        inflow: {sum: [lake_mw], take: mean, within_hours: 168}
        daily_highest: {sum: [lake_mw], take: highest, within_hours: 12}
        lake_highest: {sum: [daily_highest], take: mean, within_hours: 168}
        daily_lowest: {sum: [lake_mw], take: lowest, within_hours: 12}
        lake_lowest: {sum: [daily_lowest], take: mean, within_hours: 168}
      installed_mw:
        wind: 23700
        solar: 7600
        run_of_river: 2000
        other: 1300
        nuclear: 7200
        lake_highest: 19100
        lake_lowest: 19100
      balance:
        output: [wind, solar, run_of_river, other, nuclear, lake_mw, gas_mw, coal_mw, lignite_mw]
        net_exports_twh: -6.9
        outside_exports_twh: 2.8
    demand: {lost_load_eur_per_mwh: 3000}
    fuels:
      gas:
        price_eur_per_mwh:  # assumption: as in Italy
          {jan: 26.8, feb: 22.7, mar: 20, apr: 19.3, may: 17.4, jun: 14.7,
           jul: 14.9, aug: 15.2, sep: 17.1, oct: 20, nov: 20.3, dec: 18.4}
  IT:
    series:
      fill_gaps_hours: 600
      derived:
        demand: {sum: [consumption_mw]}
        wind: {sum: [wind_mw]}
        solar: {sum: [solar_mw], annual_twh: 23.7}
        run_of_river: {sum: [run_of_river_mw]}
        other: {sum: [bioenergy_mw, oil_mw, other_mw]}
        inflow: {sum: [lake_mw], take: mean, within_hours: 168}
        daily_highest: {sum: [lake_mw], take: highest, within_hours: 12}
        lake_highest: {sum: [daily_highest], take: mean, within_hours: 168}
        daily_lowest: {sum: [lake_mw], take: lowest, within_hours: 12}
        lake_lowest: {sum: [daily_lowest], take: mean, within_hours: 168}
      installed_mw:
        wind: 9900
        solar: 13100
        run_of_river: 10700
        other: 7400
        lake_highest: 3900
        lake_lowest: 3900
      balance:
        output: [wind, solar, run_of_river, other, lake_mw, gas_mw, coal_mw]
        net_exports_twh: -38.1
        outside_exports_twh: -2.7
    demand: {lost_load_eur_per_mwh: 3000}
    fuels:
      gas:
        price_eur_per_mwh:  # plus 2.4 €/MWh gross, the premium of Italy's hub in 2018 (GME, annual report)
          {jan: 26.8, feb: 22.7, mar: 20, apr: 19.3, may: 17.4, jun: 14.7,
           jul: 14.9, aug: 15.2, sep: 17.1, oct: 20, nov: 20.3, dec: 18.4}
  CH:
    series:
      fill_gaps_hours: 24
      derived:
        demand: {sum: [consumption_mw]}
        run_of_river: {sum: [run_of_river_mw], annual_twh: 18.5}
        nuclear: {sum: [nuclear_mw]}
        inflow: {sum: [lake_mw, pumped_storage_mw], take: mean, within_hours: 168}
        daily_highest: {sum: [lake_mw, pumped_storage_mw], take: highest, within_hours: 12}
        lake_highest: {sum: [daily_highest], take: mean, within_hours: 168}
        daily_lowest: {sum: [lake_mw, pumped_storage_mw], take: lowest, within_hours: 12}
        lake_lowest: {sum: [daily_lowest], take: mean, within_hours: 168}
      installed_mw: {run_of_river: 4400, nuclear: 3400, lake_highest: 10600, lake_lowest: 10600}
      balance:
        output: [run_of_river, nuclear, lake_mw, pumped_storage_mw]
        net_exports_twh: 6.3
        outside_exports_twh: -4.5
    demand: {lost_load_eur_per_mwh: 3000}
