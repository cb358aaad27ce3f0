"""`diflexo plants`."""

from diflexo.cli import options, output


def plants(json: options.Json = False) -> None:
    """List the named plants that `arbitrage --plant` takes."""
    from diflexo.merchant.catalogue import shipped_plants
    from diflexo.merchant.economics.finance import Costs
    from diflexo.merchant.plant import charge_power_mw

    known = shipped_plants()
    if json:
        output.print_json({name: plant.model_dump() for name, plant in known.items()}, is_document=True)
        return
    width = max(map(len, known))
    print(f"{'':{width}}  MW out   MW in      MWh  Hours  Round trip   €/kW  Costs of")
    for name, plant in known.items():
        sizes = f"{plant.power_mw:8,.0f}{charge_power_mw(plant):8,.0f}{plant.energy_mwh:9,.0f}"
        eur_per_kw = Costs(plant).investment / plant.power_mw / 1000
        dated = f"{plant.cost_year:10.0f}" if plant.cost_year else ""
        print(
            f"{name:{width}}{sizes}{plant.duration_hours:7.1f}{plant.round_trip:12.0%}{eur_per_kw:7,.0f}{dated}"
        )
