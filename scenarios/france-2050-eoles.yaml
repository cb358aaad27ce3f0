# The EOLES model of Shirizadeh, Perrier and Quirion, in scenario keys. Every figure is from
# github.com/BehrangShirizadeh/EOLES_elecRES, commit 6e05a54: model/EOLES_elecRES.gms and inputs/.
# Its hourly series does not ship. docs/hydrogen.md says how to get it; then add --series eoles-2006.csv.
version: 1
description: A fully renewable France in 2050, as in the EOLES model
zone: FR

series:
  timezone: UTC  # The source numbers its hours, and has no summer time.

# As in EOLES: a step may pass on what it takes in, and no energy need stand behind reserve.
simplifications:
  storage_overlap: true
  reserves_without_energy: true

reserves:
  products: [afrr_up]
  need_per_load: {afrr_up: 0.011}
  afrr_minutes: 1  # with the rates below, any spare capacity counts
  afrr_hold_hours: 0

carriers:
  methane: {demand_twh: 0}

fuels:
  # The source gives 82 €/MWh and 15 TWh, as electricity. These are for the gas that a turbine of 45% burns.
  biogas:
    price_eur_per_mwh: 34.4502  # (82 - 5.444) x 0.45
    budget_twh: 33.333333  # 15 / 0.45

technologies:
  offshore:
    label: offshore wind
    kind: renewable
    profile: offshore
    max_gw: 20
    annuity_eur_per_kw_year: 144.3677384
    fixed_om_eur_per_kw_year: 47.0318
    reserve_need: {afrr_up: 0.027}
  onshore:
    label: onshore wind
    kind: renewable
    profile: onshore
    max_gw: 120
    annuity_eur_per_kw_year: 77.6621103
    fixed_om_eur_per_kw_year: 34.5477
    reserve_need: {afrr_up: 0.027}
  pv:
    label: solar PV
    kind: renewable
    profile: pv
    max_gw: 218
    annuity_eur_per_kw_year: 30.00519715
    fixed_om_eur_per_kw_year: 9.226193333
    reserve_need: {afrr_up: 0.038}
  river:
    label: run-of-river hydro
    kind: renewable
    profile: river
    existing_gw: 7.5
    can_build: false
    can_retire: false
    annuity_eur_per_kw_year: 143.9091399
    fixed_om_eur_per_kw_year: 14.85
  lakes:
    label: hydro lakes
    kind: lake
    existing_gw: 12.855
    max_gw: 13
    can_retire: false
    annuity_eur_per_kw_year: 110.2334321
    fixed_om_eur_per_kw_year: 11.375
    reserve_up_per_min: 1
    # Each month's output is capped, and nothing carries over.
    balance: month
    leap_year_months: true
    reservoir_gwh: 0
    inflow_twh: 15.8154775
    inflow_by_month:  # GWh
      jan: 1364.2965
      feb: 1917.242
      mar: 1832.1275
      apr: 1418.871
      may: 1035.8125
      jun: 1590.0905
      jul: 1164.1765
      aug: 930.2595
      sep: 1053.223
      oct: 938.1
      nov: 861.544
      dec: 1709.7345
  turbine:
    label: gas turbines
    kind: converter
    from: methane
    to: electricity
    efficiency: 0.45
    annuity_eur_per_kw_year: 33.7653486
    fixed_om_eur_per_kw_year: 16.5
    variable_om_eur_per_mwh: 5.444
    reserve_up_per_min: 1
  methanation:
    label: methanation
    kind: converter
    from: electricity
    to: methane
    efficiency: 0.59
    annuity_eur_per_kw_year: 84.16086
    fixed_om_eur_per_kw_year: 59.25
  # The source neither limits nor prices the next two. Their sizes are ours, and too large to bind.
  biogas_supply:
    label: biogas supply
    kind: converter
    from: biogas
    to: methane
    existing_gw: 100
    can_build: false
    can_retire: false
  gas_store:
    label: gas storage
    kind: storage
    carrier: methane
    round_trip: 1
    existing_gw: 100
    max_gw: 100
    can_retire: false
    existing_hours: 1
    max_hours: null
    max_gwh: 60000
    annuity_eur_per_kwh_year: 0  # so the volume that a run reports is only one of many that would do
  phs:
    label: pumped hydro
    kind: storage
    charge_efficiency: 0.95
    discharge_efficiency: 0.90
    existing_gw: 4.94
    max_gw: 9.3
    can_retire: false
    annuity_eur_per_kw_year: 24.69377184
    fixed_om_eur_per_kw_year: 7.5
    # The source charges its annuity on all the energy, old or new, which makes it a fixed cost.
    max_hours: null
    max_gwh: 180
    existing_hours: 1
    annuity_eur_per_kwh_year: 0
    fixed_om_eur_per_kwh_year: 0.246937718
    offers_reserves_by_charging: false
  battery:
    label: batteries
    kind: storage
    charge_efficiency: 0.90
    discharge_efficiency: 0.95
    max_hours: null
    annuity_eur_per_kw_year: 14.88756513
    fixed_om_eur_per_kw_year: 1.96
    annuity_eur_per_kwh_year: 10.63397509
    discharge_eur_per_mwh: 2.1
    offers_reserves_by_charging: false
