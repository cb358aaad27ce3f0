"""What every command does with its text: control characters stay text, and each warning shows once."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from diflexo.errors import InputError
from diflexo.files.names import printable

_WARNING = "Warning: "
warned: list[str] = []
"""The warnings that this command has logged."""


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if record.levelno >= logging.WARNING:
            if text in warned:
                return
            warned.append(text)
            text = _WARNING + text
        print(text, file=sys.stderr, flush=True)


class _Stream:
    """Stands in for standard output or standard error."""

    def __init__(self, stream: TextIO, *, is_answer: bool) -> None:
        self._stream, self._is_answer = stream, is_answer

    def write(self, text: str) -> int:
        shown = text
        if self._is_answer:  # A summary lists its result's warnings, which were logged as they arose.
            said = {_WARNING + warning for warning in warned}
            shown = "\n".join(line for line in text.split("\n") if line not in said)
        with self._failing_clearly():
            self._stream.write(printable(shown))
        return len(text)

    def flush(self) -> None:
        with self._failing_clearly():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _failing_clearly(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise  # The reader has had enough, as `head` does. Typer ends quietly.
        except OSError as error:
            # Python would try the same write again as it exits.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._is_answer:
                raise InputError(f"standard output: cannot write there: {error.strerror or error}") from None


@contextmanager
def plain_text() -> Iterator[None]:
    """While a command runs. Its help comes before, and keeps its colours."""
    log = logging.getLogger("diflexo")
    log.handlers, log.propagate = [_Handler()], False
    log.setLevel(logging.INFO)
    warned.clear()
    answer = _Stream(sys.stdout, is_answer=True)
    with redirect_stdout(answer), redirect_stderr(_Stream(sys.stderr, is_answer=False)):
        yield
        answer.flush()
