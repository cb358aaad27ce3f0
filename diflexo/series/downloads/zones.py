"""Download each country's load, output and prices from Energy-Charts, as a folder of ZONE-YEAR.csv files."""

import logging
import os
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from urllib.parse import urlencode

import pandas as pd

from diflexo.errors import InputError, suggest
from diflexo.files.archives import Member
from diflexo.files.atomic import check_writable
from diflexo.files.names import fold
from diflexo.files.outputs import write_file
from diflexo.series.columns.countries import COUNTRIES
from diflexo.series.contents import Contents
from diflexo.series.downloads.services import ENERGY_CHARTS, ZONES, cache_folder
from diflexo.series.folders import file_name
from diflexo.series.formats.recognise import decode
from diflexo.series.reading import Reading
from diflexo.series.single import price_headers
from diflexo.series.sources import open_source
from diflexo.series.time import axis

FIRST_YEAR = 2015
DEFAULT_ZONES = ("FR", "DE", "BE", "NL", "GB", "ES", "IT", "CH")
# Each column, and the service's series that add up to it.
_COLUMNS = {
    "consumption_mw": ("Load",),
    "wind_mw": ("Wind onshore",),
    "offshore_wind_mw": ("Wind offshore",),
    "solar_mw": ("Solar",),
    "run_of_river_mw": ("Hydro Run-of-River",),
    "lake_mw": ("Hydro water reservoir",),
    "pumped_storage_mw": ("Hydro pumped storage",),
    "pumping_mw": ("Hydro pumped storage consumption",),
    "nuclear_mw": ("Nuclear",),
    "gas_mw": ("Fossil gas",),
    "coal_mw": ("Fossil hard coal",),
    "lignite_mw": ("Fossil brown coal / lignite",),
    "oil_mw": ("Fossil oil", "Fossil oil shale"),
    "bioenergy_mw": ("Biomass", "Waste"),
    "other_mw": ("Others", "Other renewables", "Geothermal", "Fossil coal-derived gas", "Fossil peat"),
    "net_exports_mw": ("Cross border electricity trading",),
}
_COUNTRY_CODES = {"GB": "uk"}
_LAST_JOINT_YEAR = 2018  # Germany and Austria were one bidding zone until that September.
log = logging.getLogger("diflexo")


def download_zones(
    folder: str | os.PathLike[str], year: int, zones: Iterable[str] = DEFAULT_ZONES, *, prices: bool = True
) -> list[Path]:
    """Write a year of hourly load and output for each country from Energy-Charts, and return the files.

    A file that is already there is kept, so a download that stopped carries on.

    Args:
        folder: where the files ZONE-YEAR.csv go. A scenario reads them with `series=folder`.
        year: a calendar year on the Central European clock, so that all files cover the same hours.
        zones: country codes. By default, France and its neighbours.
        prices: add the day-ahead price, where the service has one. For Italy it is the North zone's.
    """
    codes = list(dict.fromkeys(zone.upper() for zone in ([zones] if isinstance(zones, str) else zones)))
    for code in codes:
        if code not in COUNTRIES:
            raise InputError(
                f"--zone {code}: give the code of a European country. {suggest(code, COUNTRIES)}"
            )
    if not FIRST_YEAR <= year < date.today().year:
        raise InputError(f"--year {year}: choose a past year, from {FIRST_YEAR}.")
    check_writable(Path(folder))
    paths = [Path(folder, file_name(code, year)) for code in codes]
    for code, path in zip(codes, paths, strict=True):
        if path.exists():
            log.info("%s is kept. Delete it to download it again.", path)
            continue
        hours = pd.date_range(f"{year}-01-01", f"{year + 1}-01-01", freq="h", tz="CET", inclusive="left")
        table = _load_and_output(code, hours.tz_convert("UTC").rename("time"))
        if prices and (price := _price(code, year, table.index)) is not None:
            table["price_eur_per_mwh"] = price
        for name in table.columns[table.isna().any()]:
            log.warning("%s: %s has %s.", path.name, name, axis.describe_gaps(table[name]))
        with write_file(path) as temporary:
            table.round(2).to_csv(temporary, date_format="%Y-%m-%dT%H:%M:%SZ", lineterminator="\n")
    return paths


def _load_and_output(code: str, hours: pd.DatetimeIndex) -> pd.DataFrame:
    from diflexo.series.downloads.fetch import FetchError, fetch

    name, service = f"{code} {hours[-1].year}", ENERGY_CHARTS
    period = {"start": hours[0], "end": hours[-1] + pd.Timedelta(minutes=59)}
    query = {key: f"{time:%Y-%m-%dT%H:%MZ}" for key, time in period.items()}
    url = f"{service.root}/public_power?" + urlencode(
        {"country": _COUNTRY_CODES.get(code, code.lower()), **query}
    )
    log.info("Downloading the load and output of %s from Energy-Charts (Fraunhofer ISE) ...", name)
    try:
        reply = fetch(url, service.spacing_s, cache_folder() / f".{service.name}-last-request")
    except FetchError as error:
        raise InputError(f"{name}: {error}. Earlier files are kept. The address was {url}") from None
    reading = Reading(quiet=True)
    contents = Contents(f"the reply for {name}", decode(Member(f"{name}.json", reply), reading), reading)
    headers = {fold(header.removesuffix("(MW)")): header for header in contents.headers}
    table = pd.DataFrame(index=hours)
    for column, kinds in _COLUMNS.items():
        parts = [
            contents.read(headers[fold(kind)], ("power",)).values for kind in kinds if fold(kind) in headers
        ]
        if parts:
            table[column] = sum(_hourly(part, hours) for part in parts)
    table = table.dropna(axis="columns", how="all")
    if "consumption_mw" not in table:
        raise InputError(f"{name}: the reply holds no load for that year. The address was {url}")
    if "net_exports_mw" in table:
        table["net_exports_mw"] *= -1  # The service counts imports as positive.
    return table


def _hourly(values: pd.Series, hours: pd.DatetimeIndex) -> pd.Series:
    """Hourly means. An hour with a part missing is a gap."""
    by_hour = values.resample("h")
    return by_hour.mean().where(by_hour.count() * axis.step_seconds(values) >= 3600).reindex(hours)


def _bidding_zones(code: str, year: int) -> list[str]:
    if code not in ("DE", "LU", "AT"):
        return [zone for zone in ZONES if zone == {"IT": "IT-North"}.get(code, code)]
    own = ["AT" if code == "AT" else "DE-LU"] if year >= _LAST_JOINT_YEAR else []
    return [*own, "DE-AT-LU"] if year <= _LAST_JOINT_YEAR else own


def _price(code: str, year: int, hours: pd.DatetimeIndex) -> pd.Series | None:
    price = None
    for zone in _bidding_zones(code, year):
        try:
            contents = open_source(f"{ENERGY_CHARTS.name}:{zone}:{year}", Reading())
            part = _hourly(contents.read(price_headers(contents)[0], ("price",)).values, hours)
        except InputError as error:
            log.warning("%s", error)
            continue
        price = part if price is None else price.fillna(part)
    if price is None:
        log.warning("%s gets no price column, so its prices cannot be scored.", file_name(code, year))
    return price
