"""Lay a result out as one self-contained page, or as a cell of a notebook."""

import os
import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from diflexo.errors import InputError
from diflexo.files.names import printable
from diflexo.files.outputs import Output, write_file
from diflexo.report.canvas import Canvas
from diflexo.report.content import Page
from diflexo.report.hours import hours_of
from diflexo.report.plotting import charts_of, every_figure
from diflexo.report.sources import Source, Stored, folder_of, kind_of, name_of, open_source, read_as_whole
from diflexo.report.wording import listed

FILE_NAME = "report.html"
_SIGNATURE = b'<meta name="generator" content="diflexo'


def write_report(result: Source, out: str | os.PathLike[str] | None = None, *, hours: bool = True) -> Path:
    """Write one self-contained HTML page about a result, with no solve, and return its path.

    Args:
        result: a run, valuation, plant, sweep, pathway or stress test, or its folder.
        out: the file to write. By default, report.html in the result's folder.
        hours: False leaves out the hours to explore, and with them every script and most of the file's size.
    """
    stored = open_source(result)
    path = _default_path(result) if out is None else Path(out)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: the name must end in .html")
    with read_as_whole(result):
        text = report_text(stored, hours=hours)
    write_page(text, path, named_by_user=out is not None)
    return path


def report_text(result: Stored, *, hours: bool = True) -> str:
    parts: dict[str, Any] = _figures(result)
    figure_bytes = sum(len(figure["image"]) for figure in parts["figures"])
    parts["hours"] = hours_of(result, figure_bytes) if hours else None
    return _render("report.html", result, **parts, version=version("diflexo"))


def write_page(text: str, path: Path, *, named_by_user: bool) -> None:
    if named_by_user:
        with write_file(path) as temporary:
            temporary.write_text(text, encoding="utf-8")
    else:
        with Output("report", signature=b"diflexo").write(path.parent) as staging:
            (staging / path.name).write_text(text, encoding="utf-8")


def notebook_html(result: Any) -> str:
    return _render("notebook.html", result)


def page_of(result: Stored) -> Page:
    return import_module(f"diflexo.report.pages.{kind_of(result)}").page(result)


def _default_path(result: Source) -> Path:
    if not isinstance(result, str | os.PathLike):
        raise InputError("out: name the file to write, since this result was not given as a folder")
    path = folder_of(result) / FILE_NAME
    try:
        is_foreign = path.is_file() and _SIGNATURE not in path.read_bytes()[:1000]
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if is_foreign:
        raise InputError(f"{path}: diflexo did not write this file, so it is kept; name another with --out")
    return path


def _figures(result: Stored) -> dict[str, list[dict[str, Any]]]:
    charts, figures, absent = charts_of(result), [], []
    for name, canvas in every_figure(result, {}, titled=False):
        if isinstance(canvas, Canvas):
            size = [round(96 * inches) for inches in canvas.get_size_inches()]
            image = b64encode(canvas.as_bytes("svg")).decode()
            figures.append({"name": name, "chart": charts[name], "image": image, "size": size})
        elif canvas.is_worth_saying:
            absent.append({"chart": charts[name], "reason": str(canvas)})
    return {"figures": figures, "absent": absent}


def _render(template: str, result: Stored, **more: Any) -> str:
    about = {"page": page_of(result), "name": name_of(result), "caveats": result.caveats}
    return _templates().get_template(template).render(**about, **more)


@cache
def _templates() -> Environment:
    loader = PackageLoader("diflexo.report")
    templates = Environment(
        loader=loader,
        autoescape=True,
        finalize=_printable,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        unbroken=_unbroken, breakable=_breakable, listed=listed, script_hash=_script_hash
    )
    return templates


def _printable(value: Any) -> Any:
    """Names lose their control characters. Scripts, which are marked as safe, must keep every byte."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _script_hash(script: str) -> str:
    """The page's policy lets these exact scripts run, and no other."""
    return f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'"


def _unbroken(sentence: str) -> str:
    """Keep each number on the line of its unit."""
    return re.sub(r"(?<=\d) (?=M?€|[MGT]W|Mt|hour)", "\N{NO-BREAK SPACE}", sentence)


def _breakable(key: object) -> Markup:
    """Let a long key wrap between its words."""
    return Markup("<wbr>").join(re.split(r"(?<=[._])(?=[a-z]{2})", printable(str(key))))
