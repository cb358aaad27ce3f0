"""The net output of a store whose meter gives what it delivers and what it takes in two columns."""

from dataclasses import replace

from diflexo.errors import InputError
from diflexo.files.names import quote
from diflexo.series.columns import vocabulary as v
from diflexo.series.columns.choice import bare
from diflexo.series.contents import Column
from diflexo.series.reading import Reading
from diflexo.series.time import axis


def charge_header(output: str, headers: list[str]) -> str | None:
    """The one header that gives what the store of `output` takes from the grid."""
    delivers = bare(output)

    def plant(name: frozenset[str]) -> frozenset[str]:
        return name - v.DISCHARGE - v.CHARGE - (v.NEUTRAL - {"de"})

    def is_other_half(header: str) -> bool:
        takes = bare(header)
        if header == output or not (takes - delivers) & v.CHARGE or not (takes | delivers) & v.STORAGE:
            return False
        if plant(takes) == plant(delivers):
            return bool(plant(takes) or delivers & v.DISCHARGE)
        # "Pumping" needs no more words beside "Pumped storage generation".
        return bool(
            not plant(takes) and takes & v.PUMPING and delivers & v.STORAGE and delivers & v.DISCHARGE
        )

    if delivers & v.NET or (delivers & v.CHARGE and not delivers & v.DISCHARGE):
        return None
    found = list(filter(is_other_half, headers))
    return found[0] if len(found) == 1 else None


def net_of_pumping(output: Column, pumping: Column, reading: Reading) -> Column:
    """Output less pumping, whichever sign the file gives to pumping."""
    if output.header == pumping.header:
        raise InputError(f"{output.subject} cannot be both the output and the pumping.")
    delivered, taken = axis.align({1: output.values, 2: pumping.values}, output.subject).values()
    taken = taken if taken.sum() >= 0 else -taken
    for column, values in ((output, delivered), (pumping, taken)):
        # A meter at rest shows a little either side of zero.
        if -values.min() > 0.1 * values.max():
            raise InputError(
                f"{column.subject} takes both signs, so it may be net already. Read one column alone: "
                f"{reading.option('column', column.header)} {reading.option('pumping_column', 'none')}."
            )
    idle = (delivered.isna() & (taken > 0)) | (taken.isna() & (delivered > 0))
    if idle.any():
        reading.warn(
            f"{output.subject}: in {idle.sum():,} steps one direction is blank while the other runs, "
            "and counts as 0."
        )
    net = (delivered - taken).mask(idle, delivered.fillna(0) - taken.fillna(0))
    return replace(output, values=net, subject=f"{output.subject} less {quote(pumping.header)}")
