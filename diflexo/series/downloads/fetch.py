"""Fetch one address, with time-outs, retries, a pause between requests and a limit on size."""

import logging
import sys
import threading
import time
from concurrent.futures import Future, wait
from contextlib import suppress
from http import HTTPStatus
from importlib.metadata import version
from pathlib import Path
from typing import Any

import requests
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress
from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import InvalidHeader, MaxRetryError, ProtocolError

from diflexo.files.text import describe_size

MAX_DOWNLOAD_BYTES = 50_000_000
CONNECT_TIMEOUT_S = 10
SILENCE_TIMEOUT_S = 60
TOTAL_TIMEOUT_S = 300
MAX_WAIT_S = 120
_UNSTATED_WAIT_S = 60
"""After a 429 with no Retry-After. The services count requests by the minute."""
_RETRY = Retry(total=2, backoff_factor=1, status_forcelist=(HTTPStatus.TOO_MANY_REQUESTS, *range(500, 600)))
log = logging.getLogger("diflexo")


class FetchError(Exception):
    """Why an address gave no whole reply."""

    def __init__(self, cause: str, reply: BaseHTTPResponse | None = None) -> None:
        super().__init__(cause)
        self.reply, self.status = reply, reply.status if reply else None


class _ConnectionFailed(FetchError):
    """Asking again may help."""


def fetch(url: str, spacing_s: float, last_request: Path) -> bytes:
    """The reply. The age of the file `last_request` spaces the requests of every process."""
    # urllib3 decides on each retry. Left to a session, it would miss a cut body and the spacing.
    retry = _RETRY
    while True:
        with suppress(OSError):
            left_s = min(spacing_s, last_request.stat().st_mtime + spacing_s - time.time())
            _wait(left_s, "the service's rate limit")
        try:
            return _Request(url, last_request).result()
        except FetchError as error:
            retry, wait_s = _next_try(retry, error)
            _wait(wait_s, f"another try: {error}")


def _next_try(retry: Retry, error: FetchError) -> tuple[Retry, float]:
    """The retries left and the wait before the next. Raises if there should be none."""
    if not isinstance(error, _ConnectionFailed) and not (
        error.status and retry.is_retry("GET", error.status)
    ):
        raise error
    asked_s = None
    if error.reply is not None:
        with suppress(InvalidHeader, ValueError, OverflowError):
            asked_s = retry.get_retry_after(error.reply)
    if asked_s is None:
        asked_s = _UNSTATED_WAIT_S if error.status == HTTPStatus.TOO_MANY_REQUESTS else 0
    if asked_s > MAX_WAIT_S:
        raise FetchError(f"{error}, and asks to wait {asked_s:.0f} s") from None
    try:
        retry = retry.increment("GET", response=error.reply, error=None if error.reply else ProtocolError())
    except MaxRetryError:
        raise error from None
    return retry, max(asked_s, retry.get_backoff_time(), 1)


def _wait(seconds: float, reason: str) -> None:
    if seconds > 0:
        log.info("Waiting %.0f s for %s.", seconds, reason)
        time.sleep(seconds)


class _Request:
    """It runs in a thread, since a socket's time-out starts again with each byte that trickles in."""

    def __init__(self, url: str, last_request: Path) -> None:
        self._url, self._last_request = url, last_request
        self._reply: requests.Response | None = None
        self._content = bytearray()
        self._stated_bytes: int | None = None

    def result(self) -> bytes:
        outcome: Future[None] = Future()
        threading.Thread(target=self._run, args=(outcome,), daemon=True).start()
        deadline = time.monotonic() + TOTAL_TIMEOUT_S
        # A command's own standard error would spell out the bar's control characters.
        console, is_shown = Console(file=sys.__stderr__), sys.stderr.isatty()
        try:
            with Progress(
                BarColumn(), DownloadColumn(), console=console, transient=True, disable=not is_shown
            ) as bar:
                task = bar.add_task("", total=None)
                while not wait([outcome], timeout=0.1).done:
                    bar.update(task, completed=len(self._content), total=self._stated_bytes)
                    if time.monotonic() > deadline:
                        raise FetchError(f"the reply takes more than {TOTAL_TIMEOUT_S} s")
        finally:
            if self._reply is not None and not outcome.done():
                with suppress(OSError, ValueError, RuntimeError):
                    self._reply.raw.shutdown()
        outcome.result()
        log.info("Received %s.", describe_size(len(self._content)))
        return bytes(self._content)

    def _run(self, outcome: Future[None]) -> None:
        try:
            with self._ask() as self._reply:
                _check_status(self._reply)
                self._receive(self._reply)
        except BaseException as error:  # The thread that waits must hear of it, whatever it is.
            outcome.set_exception(error)
        else:
            outcome.set_result(None)

    def _ask(self) -> requests.Response:
        try:
            reply = requests.get(
                self._url,
                headers={"User-Agent": f"diflexo/{version('diflexo')}"},
                stream=True,
                timeout=(CONNECT_TIMEOUT_S, SILENCE_TIMEOUT_S),
                hooks={"response": _skip_body_of_redirect},
            )
        except requests.exceptions.SSLError:
            raise FetchError("the server's certificate cannot be verified") from None
        except requests.TooManyRedirects:
            raise FetchError("the server redirects without end") from None
        except requests.ReadTimeout:
            _mark(self._last_request)
            raise _ConnectionFailed("the server does not answer in time") from None
        except requests.RequestException:
            raise _ConnectionFailed("the server cannot be reached; this machine may be offline") from None
        _mark(self._last_request)
        return reply

    def _receive(self, reply: requests.Response) -> None:
        self._stated_bytes = reply.raw.length_remaining
        try:
            for chunk in reply.iter_content(16_384):
                self._content += chunk
                if max(len(self._content), self._stated_bytes or 0) > MAX_DOWNLOAD_BYTES:
                    raise FetchError(f"the reply passes the limit of {describe_size(MAX_DOWNLOAD_BYTES)}")
        except requests.RequestException:
            raise _ConnectionFailed("the connection was cut before the end of the reply") from None


def _skip_body_of_redirect(reply: requests.Response, **_: Any) -> None:
    """requests would read it whole, whatever its size."""
    if reply.is_redirect:
        reply.raw.close()


def _mark(last_request: Path) -> None:
    with suppress(OSError):
        last_request.parent.mkdir(parents=True, exist_ok=True)
        last_request.touch()


def _check_status(reply: requests.Response) -> None:
    causes = {
        HTTPStatus.TOO_MANY_REQUESTS.value: "the server says that requests come too fast (429)",
        HTTPStatus.NOT_FOUND.value: "the server has no such data (404)",
    }
    if (status := reply.status_code) != HTTPStatus.OK:
        raise FetchError(causes.get(status, f"the server answers with the error {status}"), reply.raw)
