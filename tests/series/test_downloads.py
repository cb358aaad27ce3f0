"""Downloads, against a server on this machine. The live services are never called."""

import json
import socket
import threading
import time
from contextlib import suppress
from email.utils import formatdate
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from diflexo import InputError, download_series, read_prices
from diflexo.series.downloads import fetch
from tests.series.layouts import eco2mix, hours, invented_system, zipped

PRICES = "energy-charts:FR:2017"


@cache
def prices(year=2017, count=8760):
    seconds = hours(f"{year}-01-01", count).as_unit("s").asi8.tolist()
    reply = {
        "license_info": "Test licence",
        "unix_seconds": seconds,
        "price": [40] * count,
        "unit": "EUR / MWh",
    }
    return json.dumps(reply).encode()


def reply(body=b"", status=200, **headers):
    return status, {"Content-Length": len(body)} | {k.replace("_", "-"): v for k, v in headers.items()}, body


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Serves `replies` in turn, the last one for ever. Waits are recorded and not waited."""
    state = SimpleNamespace(replies=[], asked=[], waits=[], cache=tmp_path / "cache", done=threading.Event())

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(self.path)
            status, headers, body = state.replies[min(len(state.asked), len(state.replies)) - 1]
            if status is None:
                state.done.wait(10)
                return
            if callable(status):
                with suppress(OSError):
                    status(self.wfile)
                return
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        for name in ("DIFLEXO_RTE_URL", "DIFLEXO_ENERGY_CHARTS_URL"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{http.server_port}")
        monkeypatch.setenv("DIFLEXO_CACHE", str(state.cache))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(fetch, "_wait", lambda seconds, _: state.waits.append(seconds))
        state.cached = lambda: [path.name for path in state.cache.glob("[!.]*")]
        yield state
        state.done.set()
        http.shutdown()


def test_prices_download_once(server):
    server.replies = [reply(prices())]
    first, second = read_prices(PRICES), read_prices("Energy-Charts:fr:2017")
    assert server.asked == ["/price?bzn=FR&start=2017-01-01&end=2017-12-31"]
    assert len(first.values) == 8760 and first.notes == second.notes
    assert "Test licence" in " ".join(first.notes)


def test_an_rte_year_downloads_and_solves(server, command):
    server.replies = [reply(zipped(year=eco2mix(invented_system(hours("2015-01-01", 8760)))))]
    done = command("run", "france-2020", "--series", "rte:2015", "--set", "time.hours=3", "--json")
    assert done.code == 0 and json.loads(done.out)["system_cost_meur"] > 0
    assert "Licence Ouverte" in done.err and server.asked == ["/eCO2mix_RTE_Annuel-Definitif_2015.zip"]
    assert json.loads(command("data", "list", "--json").out)["cached"] == ["rte:2015"]


@pytest.mark.parametrize(
    ("bad", "message", "requests"),
    [
        (reply(status=404), "no such data", 1),
        (reply(status=403), "error 403", 1),
        (reply(status=500), "error 500", 3),
        (reply(status=503, Retry_After=121), "wait 121 s", 1),
        (reply(status=503, Retry_After="soon"), "error 503", 3),
        (reply(status=302, Location="/again"), "redirects without end", 31),
        (reply(status=429), "too fast", 3),
        (reply(status=429, Retry_After=3600), "wait 3600 s", 1),
        (reply(b'{"unix_seconds": [', Content_Length=9999), "connection was cut", 3),
        ((200, {}, b'{"unix_seconds": ['), "cut short", 1),
        (reply(b"<html><body>Down for maintenance</body></html>"), "web page", 1),
        (reply(prices(2016, 48)), "not the data asked for.*2016", 1),
        ((None, {}, b""), "does not answer in time", 3),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_reply_is_explained_and_never_cached(server, monkeypatch, bad, message, requests):
    if bad[0] is None:
        monkeypatch.setattr(fetch, "SILENCE_TIMEOUT_S", 0.1)
    server.replies = [bad]
    with pytest.raises(InputError, match=f"{message}.*/price\\?bzn=FR"):
        read_prices(PRICES)
    assert server.cached() == [] and (bad[0] is None or len(server.asked) == requests)


@pytest.mark.parametrize("status", [429, 500, 503])
@pytest.mark.parametrize("as_date", [False, True])
def test_a_retry_waits_as_long_as_the_server_asks(server, status, as_date):
    body = prices()
    asked = formatdate(time.time() + 100, usegmt=True) if as_date else 100
    server.replies = [reply(status=status, Retry_After=asked), reply(body)]
    assert download_series(PRICES).read_bytes() == body
    assert 90 < server.waits[0] <= 100


@pytest.mark.parametrize("start", [b"X-Slow: ", b"Content-Length: 99999\r\n\r\n"], ids=["headers", "body"])
def test_a_reply_that_trickles_meets_the_total_limit(server, monkeypatch, start):
    sent = []

    def trickle(stream):
        stream.write(b"HTTP/1.1 200 OK\r\n" + start)
        while not server.done.wait(0.05) and len(sent) < 400:
            sent.append(stream.write(b" "))

    monkeypatch.setattr(fetch, "TOTAL_TIMEOUT_S", 0.3)
    server.replies = [(trickle, {}, b"")]
    with pytest.raises(InputError, match="takes more than"):
        read_prices(PRICES)
    assert len(sent) < 400 and server.cached() == []


def test_the_body_of_a_redirect_is_not_read(server):
    def endless(stream):
        stream.write(b"HTTP/1.1 302 Found\r\nLocation: /moved\r\n\r\n")
        waited.append(server.done.wait(20))

    waited = []
    server.replies = [(endless, {}, b""), reply(prices())]
    assert download_series(PRICES).read_bytes() == prices() and not waited


def test_requests_are_spaced_for_the_rate_limit(server):
    server.replies = [reply(status=404)]
    for _ in range(2):
        with pytest.raises(InputError):
            read_prices(PRICES)
    assert len(server.waits) == 1 and 20 < server.waits[0] <= 31


@pytest.mark.parametrize(
    "body", [prices(count=48), prices().replace(b"[40, ", b"[null, ")], ids=["short", "null"]
)
def test_part_of_a_year_is_used_but_not_cached(server, body):
    server.replies = [reply(body)]
    assert "not a whole year" in " ".join(read_prices(PRICES).notes) and server.cached() == []


def test_a_region_is_not_accepted_for_france(server):
    server.replies = [reply(zipped(year=eco2mix(invented_system(hours("2015-01-01", 24)), "Bretagne")))]
    with pytest.raises(InputError, match="are for Bretagne"):
        download_series("rte:2015")


def test_a_damaged_cache_is_replaced(server):
    server.replies = [reply(prices())]
    download_series(PRICES).write_bytes(prices()[:500])
    assert download_series(PRICES).read_bytes() == prices() and len(server.asked) == 2


def test_offline_says_which_file_to_get_and_how_to_pass_it(server, command, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("DIFLEXO_RTE_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        monkeypatch.setattr(fetch, "CONNECT_TIMEOUT_S", 0.5)
        done = command("run", "france-2030", "--series", "rte:2015")
    assert done.code == 2
    assert all(text in done.err for text in ("offline", "Annuel-Definitif_2015.zip in a browser", "--series"))


@pytest.mark.parametrize(
    "name", ["rte:2011", "rte:15", "rte:2999", "energy-charts:XX:2020", "energy-charts:FR", "x"]
)
def test_bad_names_ask_nothing(server, name):
    with pytest.raises(InputError, match=name):
        download_series(name)
    assert server.asked == []


def test_a_reply_past_the_limit_is_dropped(server, monkeypatch):
    monkeypatch.setattr(fetch, "MAX_DOWNLOAD_BYTES", 20_000)
    server.replies = [reply(b" " * 30_000)]
    with pytest.raises(InputError, match="limit of 20 kB"):
        download_series(PRICES)
