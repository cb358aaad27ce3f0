"""Users' blocks: reading those that a scenario names, and the capacities that they operate.

A scenario holds only the path of a block. Its code runs only if `BlockReader` was told to trust it.
"""

import hashlib
import inspect
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from types import ModuleType

from pyomo.core import ConcreteModel

from diflexo.errors import InputError, suggest
from diflexo.model.capacity import add_capacity
from diflexo.model.clock import Term
from diflexo.model.ledger import Ledger
from diflexo.scenario.schema import Scenario
from diflexo.scenario.technologies import Other

BlockFunction = Callable[[ConcreteModel, Ledger, Scenario], None]


@dataclass(frozen=True)
class NamedBlock:
    """A scenario's block. It carries its source, so that a worker anywhere runs what was hashed."""

    name: str
    path: str
    source: bytes = field(repr=False)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.source).hexdigest()

    def __call__(self, model: ConcreteModel, ledger: Ledger, scenario: Scenario) -> None:
        stated, key = scenario.own_blocks[self.name], f"own_blocks.{self.name}"
        with self._blamed():
            module = self._module()
        if not callable(function := getattr(module, stated.function, None)):
            defined = [name for name, value in vars(module).items() if inspect.isfunction(value)]
            hint = suggest(stated.function, defined) if defined else ""
            raise InputError(
                f"{key}.function: {self.path} has no function '{stated.function}'. {hint}".strip()
            )
        signature, options = inspect.signature(function), stated.model_copy(deep=True).options
        try:
            signature.bind(model, ledger, scenario, **options)
        except TypeError as error:
            raise InputError(f"{key}.options: {error}. The block is {stated.function}{signature}") from None
        with self._blamed():
            function(model, ledger, scenario, **options)

    def _module(self) -> ModuleType:
        """Made afresh for each model, so that no point of a sweep sees what another left in it."""
        module = ModuleType(f"diflexo_block_{self.sha256[:16]}")
        module.__file__ = self.path
        sys.modules[module.__name__] = module  # A dataclass looks its module up there.
        exec(compile(self.source, self.path, "exec", dont_inherit=True), vars(module))
        return module

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        """A fault in a user's code is bad input, at the line of their file that led to it."""
        try:
            yield
        except MemoryError:
            raise
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == self.path]
            line = lines[-1] if lines else getattr(error, "lineno", None)
            cause = error.msg if isinstance(error, SyntaxError) else str(error)
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            raise InputError(f"{self.path}{f', line {line}' if line else ''}: {kind}{cause}") from error


class BlockReader:
    """Reads each file once, so that an edit during a study does not change its later solves."""

    def __init__(self, trust_code: bool) -> None:
        self._is_trusted = trust_code is True
        self._sources: dict[str, bytes] = {}

    def __call__(self, scenario: Scenario) -> tuple[NamedBlock, ...]:
        paths = {name: block.code for name, block in scenario.own_blocks.items() if block.enabled}
        if paths and not self._is_trusted:
            raise InputError(
                f"{scenario.name} runs Python code, which can do anything on this computer: "
                f"{', '.join(dict.fromkeys(paths.values()))}. "
                "Read it, and if you trust it add --trust-code (in Python, trust_code=True)."
            )
        return tuple(NamedBlock(name, path, self._read(name, path)) for name, path in paths.items())

    def _read(self, name: str, path: str) -> bytes:
        if path not in self._sources:
            try:
                if not Path(path).is_file():
                    raise InputError(f"own_blocks.{name}.code: there is no file {path}")
                self._sources[path] = Path(path).read_bytes()
            except OSError as error:
                raise InputError(f"own_blocks.{name}.code: {path}: {error.strerror}") from None
        return self._sources[path]


def add_own_blocks(
    model: ConcreteModel, ledger: Ledger, scenario: Scenario, blocks: Iterable[BlockFunction]
) -> None:
    blocks = in_use(blocks, scenario)
    given = {block.name for block in blocks if isinstance(block, NamedBlock)}
    if left_out := [
        name for name, block in scenario.own_blocks.items() if block.enabled and name not in given
    ]:
        raise InputError(
            f"own_blocks.{left_out[0]}: this command runs no blocks. "
            "Give it the result of diflexo run --trust-code instead"
        )
    for add in blocks:
        add(model, ledger, scenario)
    if not all(block.enabled for block in scenario.own_blocks.values()):
        return  # What a banned block would have operated goes with it.
    for label, tech in scenario.active_technologies().items():
        if (
            isinstance(tech, Other)
            and _fleet(model, ledger, scenario, label)[0].component("capacity") is None
        ):
            raise InputError(
                f"{scenario.key_of(label)}: its kind is other, but no block asks for it with "
                f"diflexo.capacity_of(model, ledger, scenario, '{label}')"
            )


def capacity_of(model: ConcreteModel, ledger: Ledger, scenario: Scenario, technology: str) -> Term:
    """For a block, the capacity in GW of one of the scenario's technologies or links; 0 if it can have none.

    A technology of kind `other` is sized by this call, like a built-in one: it gets its limits, investment,
    retirement, fixed costs and firm capacity. How it operates is for the block to say.

    Args:
        model, ledger, scenario: those that the block was given.
        technology: its label in results, such as "electrolyser" or "DE.electrolyser".
    """
    if technology not in (known := scenario.all_technologies()):
        raise InputError(f"the scenario has no technology '{technology}'. {suggest(technology, known)}")
    if (tech := scenario.active_technologies().get(technology)) is None:
        return 0
    fleet, zone = _fleet(model, ledger, scenario, technology)
    if isinstance(tech, Other) and fleet.component("capacity") is None:
        capacity = add_capacity(fleet, zone, technology, tech, scenario.finance)
        zone.firm_capacity.post(technology, tech.derating * capacity)
    return getattr(fleet, "capacity", 0)


def _fleet(model: ConcreteModel, ledger: Ledger, scenario: Scenario, label: str) -> tuple[Term, Ledger]:
    """A technology's part of the model, and its zone's ledger."""
    zone, _, name = label.rpartition(".")
    if label in scenario.links:
        return model.link[label], ledger
    return (model.zone[zone] if zone else model).technology[name], ledger.zones[zone or scenario.zone]


def digests(blocks: Iterable[BlockFunction]) -> dict[str, str]:
    """The SHA-256 of each named block's file."""
    return {block.name: block.sha256 for block in blocks if isinstance(block, NamedBlock)}


def in_use(blocks: Iterable[BlockFunction], scenario: Scenario) -> tuple[BlockFunction, ...]:
    """Without those that the scenario has banned."""
    enabled = {name for name, block in scenario.own_blocks.items() if block.enabled}
    return tuple(block for block in blocks if not isinstance(block, NamedBlock) or block.name in enabled)


def block_names(blocks: Iterable[BlockFunction]) -> tuple[str, ...]:
    return tuple(
        block.name if isinstance(block, NamedBlock) else getattr(block, "__name__", type(block).__name__)
        for block in blocks
    )
