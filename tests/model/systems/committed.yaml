extends: common.yaml
series: {source: committed}
fuels: {coal: {price_eur_per_mwh: 8.29}, gas: {price_eur_per_mwh: 34.41}}
technologies:
  coal: {existing_gw: 11.77, commitment: {start_eur_per_mw: 126.58, min_up_hours: 8, min_down_hours: 8}}
  ccgt: {existing_gw: 11.31, commitment: {start_eur_per_mw: 96.71, min_up_hours: 3, min_down_hours: 3}}
  peaker: {annuity_eur_per_kw_year: 53.78, variable_om_eur_per_mwh: 157.4}
  wind: {annuity_eur_per_kw_year: 160.46}
  pv: {existing_gw: 17.85}
  battery: {annuity_eur_per_kw_year: 13.4, annuity_eur_per_kwh_year: 9.94}
