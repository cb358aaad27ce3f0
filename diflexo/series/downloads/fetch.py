"""Fetch one address, with time-outs, retries, a pause between requests and a limit on size."""

import logging
import sys
import time
from contextlib import suppress
from http import HTTPStatus
from importlib.metadata import version
from pathlib import Path

import requests
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress

from diflexo.files.text import describe_size

MAX_DOWNLOAD_BYTES = 50_000_000
ATTEMPTS = 3
CONNECT_TIMEOUT_S = 10
SILENCE_TIMEOUT_S = 60
TOTAL_TIMEOUT_S = 300
MAX_WAIT_S = 120
log = logging.getLogger("diflexo")


class FetchError(Exception):
    """Why an address gave no whole reply."""

    def __init__(self, cause: str, retry_in_s: float | None = None, status: int | None = None) -> None:
        """With no `retry_in_s`, asking again would not help."""
        super().__init__(cause)
        self.retry_in_s, self.status = retry_in_s, status


def fetch(url: str, spacing_s: float, last_request: Path) -> bytes:
    """The reply. The age of the file `last_request` spaces the requests of every process."""
    attempt = 0
    while True:
        attempt += 1
        with suppress(OSError):
            _wait(
                min(spacing_s, last_request.stat().st_mtime + spacing_s - time.time()),
                "the service's rate limit",
            )
        try:
            return _request(url, last_request)
        except FetchError as error:
            if error.retry_in_s is None or error.retry_in_s > MAX_WAIT_S or attempt == ATTEMPTS:
                raise
            _wait(max(error.retry_in_s, attempt), f"another try: {error}")


def _wait(seconds: float, reason: str) -> None:
    if seconds > 0:
        log.info("Waiting %.0f s for %s.", seconds, reason)
        time.sleep(seconds)


def _request(url: str, last_request: Path) -> bytes:
    headers = {"User-Agent": f"diflexo/{version('diflexo')}"}
    try:
        reply = requests.get(
            url, headers=headers, stream=True, timeout=(CONNECT_TIMEOUT_S, SILENCE_TIMEOUT_S)
        )
    except requests.exceptions.SSLError:
        raise FetchError("the server's certificate cannot be verified") from None
    except requests.ReadTimeout:
        _mark(last_request)
        raise FetchError("the server does not answer in time", 0) from None
    except requests.RequestException:
        raise FetchError("the server cannot be reached; this machine may be offline", 0) from None
    _mark(last_request)
    with reply:
        _check_status(reply)
        try:
            return _receive(reply)
        except requests.RequestException:
            raise FetchError("the connection was cut before the end of the reply", 0) from None


def _mark(last_request: Path) -> None:
    with suppress(OSError):
        last_request.parent.mkdir(parents=True, exist_ok=True)
        last_request.touch()


def _check_status(reply: requests.Response) -> None:
    status = reply.status_code
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        asked = reply.headers.get("Retry-After", "")
        wait_s = int(asked) if asked.isdecimal() else 60
        raise FetchError(f"the server says that requests come too fast (429) and to wait {wait_s} s", wait_s)
    if status == HTTPStatus.NOT_FOUND:
        raise FetchError("the server has no such data (404)", status=status)
    if status != HTTPStatus.OK:
        raise FetchError(f"the server answers with the error {status}", 0 if status >= 500 else None)


def _receive(reply: requests.Response) -> bytes:
    stated = reply.headers.get("Content-Length", "")
    total = int(stated) if stated.isdecimal() else None
    content, deadline = bytearray(), time.monotonic() + TOTAL_TIMEOUT_S
    bar = Progress(
        BarColumn(),
        DownloadColumn(),
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    )
    with bar:
        task = bar.add_task("", total=total)
        for chunk in reply.iter_content(16_384):
            content += chunk
            bar.update(task, completed=len(content))
            if max(len(content), total or 0) > MAX_DOWNLOAD_BYTES:
                raise FetchError(f"the reply passes the limit of {describe_size(MAX_DOWNLOAD_BYTES)}")
            if time.monotonic() > deadline:
                raise FetchError(f"the reply takes more than {TOTAL_TIMEOUT_S} s")
    log.info("Received %s.", describe_size(len(content)))
    return bytes(content)
