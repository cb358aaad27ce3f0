"""Series that download by name, and their cache, which holds only whole and checked years."""

import logging
import os
import re
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from urllib.parse import urlencode

import pandas as pd
from platformdirs import user_cache_path

from diflexo.errors import InputError
from diflexo.files.archives import Member
from diflexo.files.atomic import write_atomically
from diflexo.files.text import read_bytes
from diflexo.series.columns.choice import find_named
from diflexo.series.columns.countries import find_country
from diflexo.series.contents import Contents
from diflexo.series.formats.recognise import MAX_BYTES, decode
from diflexo.series.reading import Reading
from diflexo.series.time.axis import describe_period, step_seconds

RTE_FIRST_YEAR = 2012
_ZONES = """
AT BE BG CH CZ DE-AT-LU DE-LU DK1 DK2 EE ES FI FR GR HR HU IT-Calabria IT-Centre-North IT-Centre-South
IT-North IT-SACOAC IT-SACODC IT-Sardinia IT-Sicily IT-South LT LV ME NL NO1 NO2 NO2NSL NO3 NO4 NO5 PL PT
RO RS SE1 SE2 SE3 SE4 SI SK
"""
ZONES = _ZONES.split()
log = logging.getLogger("diflexo")


@dataclass(frozen=True)
class Service:
    name: str
    usage: str
    holds: str
    licence: str
    address: str
    column: str
    """The column that must cover the year."""
    spacing_s: float = 0

    @property
    def root(self) -> str:
        """The address, or that of a mirror named in the environment."""
        return os.environ.get(f"DIFLEXO_{self.name.upper().replace('-', '_')}_URL", self.address).rstrip("/")


RTE = Service(
    "rte",
    "rte:YEAR",
    "French consumption, exchanges and output, from RTE éCO2mix",
    "Licence Ouverte; credit RTE",
    "https://eco2mix.rte-france.com/download/eco2mix",
    "Consommation",
)
ENERGY_CHARTS = Service(
    "energy-charts",
    "energy-charts:ZONE:YEAR",
    "Day-ahead prices, from Energy-Charts (Fraunhofer ISE)",
    "stated in each reply; CC BY 4.0 for some zones, private use only for others",
    "https://api.energy-charts.info",
    "price",
    spacing_s=31,  # It allows two requests a minute.
)


@dataclass(frozen=True)
class Download:
    service: Service
    name: str
    year: int
    area: str
    url: str
    file_name: str

    @property
    def path(self) -> Path:
        return cache_folder() / self.file_name


def cache_folder() -> Path:
    return Path(os.environ.get("DIFLEXO_CACHE") or user_cache_path("diflexo", appauthor=False))


def find_download(name: str) -> Download | None:
    """The download that a name such as `rte:2015` stands for. None for any other name."""
    prefix, colon, rest = name.strip().partition(":")
    service = {RTE.name: RTE, ENERGY_CHARTS.name: ENERGY_CHARTS}.get(prefix.lower())
    if not colon or service is None:
        return None
    parts = re.fullmatch(r"()([0-9]{4})" if service is RTE else r"([^:]+):([0-9]{4})", rest)
    if not parts:
        raise InputError(f"{name}: write {service.usage}, such as rte:2015 or energy-charts:FR:2017.")
    year, first = int(parts[2]), RTE_FIRST_YEAR if service is RTE else 2000
    if not first <= year <= date.today().year:
        raise InputError(f"{name}: choose a year from {first} to {date.today().year}.")
    if service is RTE:
        file_name = f"eCO2mix_RTE_Annuel-Definitif_{year}.zip"
        return Download(RTE, f"rte:{year}", year, "France", f"{RTE.root}/{file_name}", file_name)
    zone = next((zone for zone in ZONES if zone.lower() == parts[1].lower()), None)
    if zone is None:
        raise InputError(f"{name}: unknown bidding zone '{parts[1]}'. Choose one of {', '.join(ZONES)}.")
    url = f"{service.root}/price?" + urlencode(
        {"bzn": zone, "start": f"{year}-01-01", "end": f"{year}-12-31"}
    )
    return Download(
        service, f"{service.name}:{zone}:{year}", year, zone, url, f"energy-charts-{zone}-{year}.json"
    )


def download_series(name: str) -> Path:
    """The cached file of `rte:YEAR` or `energy-charts:ZONE:YEAR`, downloaded if need be."""
    download = find_download(name)
    if download is None:
        raise InputError(f"{name}: only {RTE.usage} and {ENERGY_CHARTS.usage} can be downloaded.")
    open_download(download, Reading())
    if not download.path.is_file():
        raise InputError(
            f"{download.name} is not kept. `diflexo data convert {download.name} FILE.csv` saves it."
        )
    return download.path


def open_download(download: Download, reading: Reading) -> Contents:
    service = download.service
    reading.tell(f"{download.name}: {service.holds}, {download.url}. Licence: {service.licence}.")
    content = _cached(download) or _downloaded(download, reading)
    return _open(download, content, reading)


def _open(download: Download, content: bytes, reading: Reading) -> Contents:
    tables = decode(Member(download.name, content), reading)
    return Contents(download.name, [replace(table, area=download.area) for table in tables], reading)


def _cached(download: Download) -> bytes | None:
    if not os.path.isfile(download.path):  # noqa: PTH113 (Path.is_file fails in a closed folder)
        return None
    try:
        content = read_bytes(download.path, MAX_BYTES)
        _shortfall(download, content)
    except InputError as error:
        log.warning("The cached file %s is downloaded again: %s", download.path, error)
        return None
    return content


def _downloaded(download: Download, reading: Reading) -> bytes:
    from diflexo.series.downloads.fetch import FetchError, fetch

    log.info("Downloading %s ...", download.name)
    service = download.service
    try:
        content = fetch(download.url, service.spacing_s, cache_folder() / f".{service.name}-last-request")
        shortfall = _shortfall(download, content)
    except FetchError as error:
        raise InputError(f"{download.name}: {error}. {_by_hand(download, error.status == 404)}") from None
    except InputError as error:
        raise InputError(f"The reply is not the data asked for. {error} {_by_hand(download)}") from None
    if shortfall:
        reading.warn(f"{download.name} is not a whole year, so it is not cached: {shortfall}.")
        return content
    try:
        with write_atomically(download.path) as path:
            path.write_bytes(content)
    except InputError as error:
        log.warning("%s is not cached: %s. Set DIFLEXO_CACHE to another folder.", download.name, error)
    return content


def _shortfall(download: Download, content: bytes) -> str | None:
    """What the reply holds, if that is less than its year. A reply for another year or place is refused."""
    contents = _open(download, content, Reading(quiet=True))
    country = find_country(download.area)
    if country is None or contents.regional:
        raise InputError(f"{download.name}: the data are for {contents.area}.")
    values = contents.read(find_named(contents, download.service.column, "column")).values
    start, end = (
        pd.Timestamp(f"{year}-01-01", tz=country.timezone) for year in (download.year, download.year + 1)
    )
    slack = pd.Timedelta(days=1)
    if values.index[0] < start - slack or values.index[-1] > end + slack:
        raise InputError(f"{download.name}: it holds {describe_period(values)}.")
    whole = values.count() * step_seconds(values) >= (end - start).total_seconds() and not values.hasnans
    return None if whole else describe_period(values)


def _by_hand(download: Download, absent: bool = False) -> str:
    if absent and download.service is RTE:
        return (
            f"RTE publishes a year some months after its end, at {download.url}. The latest months are in "
            f"{RTE.root}/eCO2mix_RTE_En-cours-Consolide.zip; download that and pass its path."
        )
    if absent:
        return f"Try another zone or year, or pass a file of prices. The address was {download.url}"
    usage = "with --series" if download.service is RTE else f"in place of {download.name}"
    return (
        f"Nothing was cached. To do without this download, get {download.url} in a browser, "
        f"then pass the file {usage}, or save it as {download.path}"
    )
