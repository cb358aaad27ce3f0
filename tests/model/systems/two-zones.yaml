extends: common.yaml
series: {source: two-zones}
fuels: {coal: {price_eur_per_mwh: 9.71}, gas: {price_eur_per_mwh: 31.02}}
technologies:
  coal: {existing_gw: 11.98, commitment: null, fuel_slope: null}
  ccgt: {existing_gw: 10.54, commitment: null, fuel_slope: null}
  peaker: {annuity_eur_per_kw_year: 53.65, variable_om_eur_per_mwh: 150.33}
  wind: {annuity_eur_per_kw_year: 130.67}
  pv: {existing_gw: 17.12}
  battery: {annuity_eur_per_kw_year: 15.52, annuity_eur_per_kwh_year: 9.7}
zones:
  DE:
    series: {timezone: UTC}
    demand: {lost_load_eur_per_mwh: 3000}
    fuels: {coal: {price_eur_per_mwh: 9.1}, gas: {price_eur_per_mwh: 29.08}}
    technologies:
      coal: {existing_gw: 13.85, commitment: null, fuel_slope: null}
      ccgt: {existing_gw: 13.27, commitment: null, fuel_slope: null}
      peaker: {annuity_eur_per_kw_year: 53.92, variable_om_eur_per_mwh: 152.07}
      wind: {annuity_eur_per_kw_year: 151.51}
      pv: {existing_gw: 26.11}
links:
  fr_de: {from: FR, to: DE, existing_gw: 1.1, reverse_gw: 3.1, loss: 0.02, cost_eur_per_mwh: 0.5, can_build: true, annuity_eur_per_kw_year: 40, max_gw: 8}
