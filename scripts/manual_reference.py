"""Write docs/commands.md and docs/python.md from the code: `python scripts/manual_reference.py`."""

import ast
import html
import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import get_args

import typer

import diflexo
from diflexo.cli import PANELS, app

_DOCS = Path(__file__).parents[1] / "docs"
_MARK = "<!-- python scripts/manual_reference.py writes all that follows. -->"
_SECTION = re.compile(r"^(Args|Raises|Returns):\n((?: {4}.*\n?)+)", re.MULTILINE)
_LINE_WIDTH = 80
# What other modules of diflexo call, and users are not promised.
_INTERNAL = {
    "Account": {"by_owner", "hourly", "include", "total"},
    "Comparison": {"change_columns", "runs"},
    "Ledger": {
        *("add_zone", "all_markets", "balances", "costs", "curtailable", "firm_limits", "key", "key_of"),
        *("markets", "price", "reports"),
    },
    "Scenario": {
        *("active_technologies", "all_technologies", "hold_hours", "is_only_a_price", "key_of", "label"),
        *("outside_markets", "weather_weights", "zone_key"),
    },
}


def pages() -> dict[Path, str]:
    """Each page keeps its own introduction, above the mark."""
    texts = {}
    for path, parts in {_DOCS / "commands.md": _commands, _DOCS / "python.md": _python}.items():
        introduction = path.read_text("utf-8").partition(_MARK)[0]
        texts[path] = "\n\n".join([introduction + _MARK, *(part.strip() for part in parts() if part)]) + "\n"
    return texts


def commands(group=None, path: str = "diflexo") -> Iterator[tuple[str, object]]:
    """Each command, by the words that call it."""
    for name, command in sorted((group or typer.main.get_command(app)).commands.items()):
        if hasattr(command, "commands"):
            yield from commands(command, f"{path} {name}")
        else:
            yield f"{path} {name}", command


def members(kind: type) -> dict[str, object]:
    """The public methods and properties that diflexo itself gives a class."""
    return {
        name: member
        for base in _bases(kind)
        for name, member in vars(base).items()
        if _is_public(kind, name)
        and (inspect.isfunction(member) or isinstance(member, property | cached_property))
    }


def attributes(kind: type) -> dict[str, str]:
    """The public attributes of a class's instances, each with the docstring below it, if any."""
    found = {}
    for base in _bases(kind):
        body = ast.parse(inspect.getsource(base)).body[0].body
        start = next((node.body for node in body if getattr(node, "name", "") == "__init__"), [])
        for line, after in pairwise([*body, *start, ast.Pass()]):
            if isinstance(line, ast.Assign | ast.AnnAssign):
                target = ast.unparse(getattr(line, "target", None) or line.targets[0])
                is_described = isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant)
                names = re.findall(r"self\.([a-z]\w*)" if line in start else r"^[a-z]\w*", target)
                found |= dict.fromkeys(names, after.value.value if is_described else "")
    return {name: text for name, text in found.items() if _is_public(kind, name)}


def _is_public(kind: type, name: str) -> bool:
    return not name.startswith(("_", "model_")) and name not in _INTERNAL.get(kind.__name__, ())


def _bases(kind: type) -> list[type]:
    return [base for base in reversed(kind.__mro__) if base.__module__.startswith("diflexo.")]


def _commands() -> Iterator[str]:
    for panel, names in PANELS.items():
        yield f"## {panel}"
        for name in names:
            for path, command in commands():
                if path.split()[1] == name:
                    yield from _command(path, command)


def _command(path: str, command) -> Iterator[str]:
    arguments = [part for part in command.params if part.param_type_name == "argument"]
    usage = [_spelling(part) if part.required else f"[{_spelling(part)}]" for part in arguments]
    yield f"### {path}\n\n{inspect.cleandoc(command.help)}\n\n`{' '.join([path, *usage])} [OPTIONS]`"
    rows = [f"| {_code(_spelling(part))} | {_meaning(part)} |" for part in command.params]
    if rows:
        yield "\n".join(["| Argument or option | Meaning |", "|---|---|", *rows])


def _spelling(part) -> str:
    if part.param_type_name == "argument":
        return (part.metavar or part.name.upper()) + ("..." if part.nargs == -1 else "")
    flags = " / ".join([*part.opts, *part.secondary_opts])
    return flags if part.is_flag else f"{flags} {part.metavar or _choices(part) or 'VALUE'}"


def _choices(part) -> str:
    return "|".join(choice for choice in get_args(part.type_descriptor.annotation) if isinstance(choice, str))


def _meaning(part) -> str:
    sentences = [html.escape(part.help or "", quote=False).replace("|", "&#124;")]
    if part.default and part.show_default:
        sentences.append(f"By default, `{part.default}`.")
    if part.multiple:
        sentences.append("May be repeated.")
    return " ".join(sentences)


def _code(text: str) -> str:
    """A bar would end the table's cell, so choices are listed in words."""
    *others, last = (f"`{choice}`" for choice in text.split("|"))
    return f"{', '.join(others)} or {last}" if others else last


def _python() -> Iterator[str]:
    public = {name: getattr(diflexo, name) for name in diflexo.__all__}
    yield "## Functions"
    for name, function in public.items():
        if not inspect.isclass(function):
            yield f"### {name}\n\n```py\n{_signature(f'diflexo.{name}', function)}\n```"
            yield _prose(inspect.getdoc(function))
    yield "## Classes"
    for name, kind in public.items():
        if inspect.isclass(kind):
            yield f"### {name}\n\n{_prose(inspect.getdoc(kind))}"
            described = (
                {} if hasattr(kind, "model_fields") else attributes(kind)
            )  # Keys have their own pages.
            for label, member in members(kind).items():
                call = " ".join(_signature(label, member).split()) if inspect.isfunction(member) else label
                described[call] = inspect.getdoc(getattr(kind, label)) or ""
            yield "\n".join(_item(*entry) for entry in described.items())


def _item(label: str, docstring: str) -> str:
    summary = " ".join(docstring.partition("\n\n")[0].split())
    return f"- `{label}`" + (f": {summary}" if summary else "")


def _signature(name: str, function) -> str:
    """Without the types of the arguments, whose long unions the descriptions say in words."""
    signature = inspect.signature(function)
    parts = [p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"]
    call = f"{name}{signature.replace(parameters=parts, return_annotation=signature.empty)}"
    returned = re.sub(r"(\w+\.)+|'", "", inspect.formatannotation(signature.return_annotation))
    text = call if signature.return_annotation in (None, signature.empty) else f"{call} -> {returned}"
    return textwrap.fill(text, _LINE_WIDTH, subsequent_indent="    ", break_on_hyphens=False)


def _prose(docstring: str) -> str:
    def listed(section: re.Match) -> str:
        entries = [" ".join(entry.split()) for entry in re.split(r"\n(?= {4}\S)", section[2])]
        if section[1] == "Returns":
            return f"Returns {' '.join(entries)}\n"
        verb = "Raises " if section[1] == "Raises" else ""
        return "".join(re.sub(r"^(.+?):", rf"- {verb}`\1`:", entry) + "\n" for entry in entries)

    return _SECTION.sub(listed, docstring)


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8", newline="\n")
