# Invented systems, a week long. Their optima come from an independent build of the matrix.
zone: FR
policy: {co2_price: 60}
series: {timezone: UTC}
demand: {lost_load_eur_per_mwh: 3000}
fuels:
  coal: {price_eur_per_mwh: 0, co2_t_per_mwh: 0.34}
  gas: {price_eur_per_mwh: 0, co2_t_per_mwh: 0.2}
templates:
  coal: {kind: generator, fuel: coal, can_build: false, can_retire: false, max_load: 0.9, efficiency: 0.4, fuel_slope: 2.2, variable_om_eur_per_mwh: 2, commitment.min_load: 0.4}
  ccgt: {kind: generator, fuel: gas, can_build: false, can_retire: false, max_load: 0.9, efficiency: 0.55, fuel_slope: 1.6, variable_om_eur_per_mwh: 2, commitment.min_load: 0.4}
  peaker: {kind: generator}
  wind: {kind: renewable, profile: wind}
  pv: {kind: renewable, profile: solar, can_build: false, can_retire: false}
  battery: {kind: storage, round_trip: 0.88, max_hours: 1000}
  lake: {kind: lake, can_build: false, can_retire: false}
