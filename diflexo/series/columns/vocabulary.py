"""The words by which headers say what a column holds, in lower case and without accents."""

from diflexo.files.names import word_set

PRICE = word_set(
    """price prices prix preis preise precio precios prezzo prezzi preco prijs pris cena hinta marketprice
    spotprice spotpris spotpreis strompreis elpris spot auction lmp lbmp rrp smp
    epex epexspot belpex apx omie pun nordpool elspot n2ex ahead dayahead da dam"""
)
"""The price of electricity on a market."""
TARIFF = word_set("tarif tariff")
DEMAND = word_set(
    """demand demande demanda consumption consommation conso consumo load charge netzlast verbrauch
    stromverbrauch totaldemand"""
)
WIND = word_set("wind eolien eolienne eoliennes vent")
SOLAR = word_set("solar solaire pv photovoltaic photovoltaics photovoltaique photovoltaik")
INFLOW = word_set("inflow inflows apport apports")
EXPORTS = word_set("export exports exportation exportations exportateur")
IMPORTS = word_set("import imports importation importations importateur")
NET = word_set("net nets nette nettes solde balance")
FACTOR = word_set("cf factor factors facteur fc profile profil availability")
CAPACITY = word_set("capacity capacite installed installe installee parc")

STORAGE = word_set("pumped pumping pump pompage turbinage step battery batterie storage stockage discharge")
DISCHARGE = word_set(
    "aggregated generation generating output production turbinage turbine turbining discharge discharging"
    " decharge destockage injection erzeugung"
)
PUMPING = word_set("pumping pump pompage")
CHARGE = PUMPING | word_set("consumption consommation charge charging stockage soutirage own use verbrauch")

FORECAST = word_set(
    "forecast forecasts forecasted fcst predicted prediction expected prevision prevu prevue prognose"
)
FUELS = word_set("gas gaz peg ttf nbp coal charbon oil brent fioul fuel co2 eua carbon carbone hydrogen")
OTHER_SERIES = word_set(
    """volume volumes quantity temperature temp speed vitesse irradiance radiation direction error
    curtailment curtailed residual residuelle tco tch heat own"""
)

PLANTS = word_set("nuclear nucleaire hydro hydraulique biomass bioenergy lignite river lake thermal")

NEUTRAL = word_set(
    """actual actuals real realise realisee total totale gesamt gross brut brute national nationale
    system systeme
    electricity electricite electrique elec el power puissance energy strom hourly horaire value values
    market marche wholesale marginal clearing day index zone area nd
    de du d des of the"""
)
"""Words that leave a quantity whole: "Actual total load" is the load, and "Industrial load" is not."""
SOURCES = word_set("entsoe transparency bzn cta cty originalauflosungen berechnete auflosungen")
UNITS = word_set("w kw mw gw kwh mwh mwhe gwh eur euro euros ct c per in en pct percent pu")
