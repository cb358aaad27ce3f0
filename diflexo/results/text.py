"""The lines that every summary shares."""

from collections.abc import Iterable, Mapping


def aligned(rows: Mapping[str, str]) -> list[str]:
    width = max(map(len, rows))
    return [f"{label:<{width}}  {text}" for label, text in rows.items()]


def caveat_lines(caveats: list[str]) -> list[str]:
    return [f"NOT A REAL HOURLY YEAR: {'; '.join(caveats)}."] if caveats else []


def warning_lines(warnings: Iterable[str]) -> list[str]:
    return [f"Warning: {warning}" for warning in warnings]


def certificate_line(certificate: Mapping[str, float]) -> str:
    errors = ", ".join(f"{name.replace('_', ' ')} {error:.0e}" for name, error in certificate.items())
    return f"Certificate: {errors}."


def each_once(remarks: Mapping[str, Iterable[str]]) -> list[str]:
    """Several cases' remarks, each with the cases that it concerns, unless it concerns them all."""
    cases: dict[str, list[str]] = {}
    for name, own in remarks.items():
        for remark in dict.fromkeys(own):
            cases.setdefault(remark, []).append(name)
    return [
        remark if len(names) == len(remarks) else f"{', '.join(names)}: {remark}"
        for remark, names in cases.items()
    ]
