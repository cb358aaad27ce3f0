extends: common.yaml
series: {source: three-zones}
fuels: {coal: {price_eur_per_mwh: 9.46}, gas: {price_eur_per_mwh: 33.32}}
technologies:
  coal: {existing_gw: 21.41, commitment: {start_eur_per_mw: 153.63}}
  ccgt: {existing_gw: 19.23, commitment: {start_eur_per_mw: 92.72}}
  peaker: {annuity_eur_per_kw_year: 47.46, variable_om_eur_per_mwh: 125.46}
  wind: {annuity_eur_per_kw_year: 145.07}
  pv: {existing_gw: 29.45}
  battery: {annuity_eur_per_kw_year: 14.3, annuity_eur_per_kwh_year: 8.26}
zones:
  DE:
    series: {timezone: UTC}
    demand: {lost_load_eur_per_mwh: 3000}
    fuels: {coal: {price_eur_per_mwh: 8.37}, gas: {price_eur_per_mwh: 30.07}}
    technologies:
      coal: {existing_gw: 13.95, commitment: {start_eur_per_mw: 128.16}}
      ccgt: {existing_gw: 13.8, commitment: {start_eur_per_mw: 92.11}}
      peaker: {annuity_eur_per_kw_year: 53.33, variable_om_eur_per_mwh: 134.85}
      wind: {annuity_eur_per_kw_year: 129.77}
      pv: {existing_gw: 23.96}
      lake: {existing_gw: 4.16, reservoir_gwh: 8.61, inflow_twh: 11.45}
  BE:
    series: {timezone: UTC}
    demand: {lost_load_eur_per_mwh: 3000}
    fuels: {coal: {price_eur_per_mwh: 8.98}, gas: {price_eur_per_mwh: 29.62}}
    technologies:
      coal: {existing_gw: 19.54, commitment: {start_eur_per_mw: 136.41}}
      ccgt: {existing_gw: 15.75, commitment: {start_eur_per_mw: 91.69}}
      peaker: {annuity_eur_per_kw_year: 47.59, variable_om_eur_per_mwh: 158.7}
      wind: {annuity_eur_per_kw_year: 122.63}
      pv: {existing_gw: 30.51}
      lake: {existing_gw: 6.43, reservoir_gwh: 10.6, inflow_twh: 16.41}
links:
  fr_de: {from: FR, to: DE, existing_gw: 2.3, reverse_gw: 2.1, loss: 0.02, cost_eur_per_mwh: 0.5, can_build: true, annuity_eur_per_kw_year: 40, max_gw: 8}
  de_be: {from: DE, to: BE, existing_gw: 2.5, reverse_gw: 3.6, loss: 0.02, cost_eur_per_mwh: 0.5}
  be_fr: {from: BE, to: FR, existing_gw: 2.9, reverse_gw: 2.7, loss: 0.02, cost_eur_per_mwh: 0.5}
