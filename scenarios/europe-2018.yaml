# europe-2019 with the data of 2018, from the same sources. No choice was made on this year.
version: 1
description: France and seven neighbours in 2018, with that year's fleets, weather and fuel prices
extends: europe-2019.yaml

tables:
  - ../inputs/europe/2018.csv

policy:
  co2_price:
    {jan: 10, feb: 10, mar: 10, apr: 14, may: 14, jun: 14,
     jul: 19, aug: 19, sep: 19, oct: 20, nov: 20, dec: 20}

fuels:
  gas:
    price_eur_per_mwh:
      {jan: 20.7, feb: 20.6, mar: 20.6, apr: 21.4, may: 24, jun: 24.2,
       jul: 24.7, aug: 26.5, sep: 30.9, oct: 29, nov: 27.6, dec: 26.6}
  coal:
    price_eur_per_mwh:  # 91.83 $/t
      {jan: 11.8, feb: 11.1, mar: 10.8, apr: 11.1, may: 12.6, jun: 13,
       jul: 13.2, aug: 12.5, sep: 12.8, oct: 12.8, nov: 11.9, dec: 12.3}

series:
  year: 2018
  installed_mw:
    wind: 13100
    solar: 7700
    run_of_river: 11200
    other: 3600
    lake_highest: 8600
    lake_lowest: 8600

zones:
  DE:
    series:
      fill_gaps_hours: 96
      installed_mw:
        wind: 57900
        solar: 44100
        run_of_river: 3900
        other: 11900
        nuclear: 9500
        lignite: 21300
      balance:
        net_exports_twh: 48.7
        outside_exports_twh: 29.8
  BE:
    series:
      derived:
        wind: {annual_twh: 7.6}
      installed_mw: {wind: 3500, solar: 3200}
      balance:
        net_exports_twh: -17.3
  NL:
    series:
      fill_gaps_hours: 800
      derived:
        demand: {year: 2019}
        wind: {annual_twh: 10.6}
        solar: {annual_twh: 3.7}
        coal: {year: 2019, annual_twh: 25.6}
      installed_mw: {wind: 4600, solar: 4900}
      balance:
        net_exports_twh: -8
        outside_exports_twh: -3.5
  GB:
    series:
      derived:
        wind: {annual_twh: 56.4}
      installed_mw: {wind: 20100, solar: 12900, run_of_river: 1800, other: 3200, nuclear: 9000}
      balance:
        net_exports_twh: -19.3
        outside_exports_twh: 0
    policy:
      co2_price:  # plus the carbon price support of 18 £/t (HMRC)
        {jan: 30, feb: 30, mar: 30, apr: 34, may: 34, jun: 34,
         jul: 39, aug: 39, sep: 39, oct: 40, nov: 40, dec: 40}
  ES:
    series:
      installed_mw: {wind: 22900, solar: 6700, nuclear: 7100}
      balance:
        net_exports_twh: -11.1
        outside_exports_twh: 1
    fuels:
      gas:
        price_eur_per_mwh:  # assumption: as in Italy
          {jan: 23.4, feb: 23.3, mar: 23.3, apr: 24.1, may: 26.7, jun: 26.8,
           jul: 27.3, aug: 29.2, sep: 33.6, oct: 31.7, nov: 30.2, dec: 29.2}
  IT:
    series:
      derived:
        solar: {annual_twh: 22.6}
      installed_mw:
        wind: 9400
        solar: 12800
        run_of_river: 10800
        other: 13900
        lake_highest: 4700
        lake_lowest: 4700
      balance:
        net_exports_twh: -43.9
        outside_exports_twh: -7.9
    fuels:
      gas:
        price_eur_per_mwh:  # plus 2.4 €/MWh gross, the premium of Italy's hub in 2018 (GME, annual report)
          {jan: 23.4, feb: 23.3, mar: 23.3, apr: 24.1, may: 26.7, jun: 26.8,
           jul: 27.3, aug: 29.2, sep: 33.6, oct: 31.7, nov: 30.2, dec: 29.2}
  CH:
    series:
      derived:
        run_of_river: {annual_twh: 17.8}
      installed_mw: {run_of_river: 4300, lake_highest: 10500, lake_lowest: 10500}
      balance:
        net_exports_twh: 1.6
        outside_exports_twh: -5
