"""Tell a whole netCDF file from a damaged one, before the library reads it.

HDF5 has no checksum on scalars or text, and some damage makes it crash or loop for ever. So a file that
diflexo stores ends in one more line, the SHA-256 of all that comes before it. netCDF readers ignore it.
"""

import hashlib
import os
import re
import subprocess
import sys
import unicodedata
from pathlib import Path

_LABEL = b"\nsha256 "
_LINE_BYTES = len(_LABEL) + 64 + 1
_TRIAL_CPU_S = 5
_TRIAL_BYTES_PER_CPU_S = 2_000_000
_WALL_S_PER_CPU_S = 8
_TRIAL = """
import sys
import netCDF4

if sys.platform != "win32":
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if resource.getrlimit(resource.RLIMIT_CPU)[1] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_CPU, (int(sys.argv[1]),) * 2)
with netCDF4.Dataset("file", memory=sys.stdin.buffer.read()) as file:
    file.__dict__
    if sum(variable.size for variable in file.variables.values()) > float(sys.argv[2]):
        sys.exit(f"more than the limit of {float(sys.argv[2]):,.0f} values")
    for variable in file.variables.values():
        variable.__dict__, variable[...]
"""
_passed: set[bytes] = set()


def append_checksum(path: Path) -> None:
    line = _line(path.read_bytes())
    with path.open("ab") as stream:
        stream.write(line)


def has_checksum(content: bytes) -> bool:
    """Whether the file ends in a checksum. Raises `ValueError` if that is not the file's."""
    line = content[-_LINE_BYTES:]
    if line.startswith(_LABEL) and line != _line(memoryview(content)[:-_LINE_BYTES]):
        raise ValueError("its checksum does not match")
    return line.startswith(_LABEL)


def check_readable(content: bytes, max_values: float = float("inf")) -> None:
    """Read a file with no checksum in a process of its own. Raises `ValueError` if that fails or hangs."""
    if (checksum := _line(content)) in _passed:
        return
    cpu_s = _TRIAL_CPU_S + len(content) // _TRIAL_BYTES_PER_CPU_S
    paths = os.pathsep.join(filter(None, sys.path))
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL, str(cpu_s), str(max_values)],
            input=content,
            capture_output=True,
            timeout=cpu_s * _WALL_S_PER_CPU_S,
            env={**os.environ, "PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise ValueError("reading it does not end") from None
    if trial.returncode == 1:
        raise ValueError(trial.stderr.decode(errors="replace").strip().rpartition("\n")[2])
    if trial.returncode:
        raise ValueError("reading it crashes, or does not end")
    _passed.add(checksum)


def is_valid_name(name: str) -> bool:
    """Whether netCDF stores a variable or dimension under this very name."""
    is_spelt_well = re.fullmatch(r"(\w|[^\x00-\x7f])[^/]*(?<! )", name) and name.isprintable()
    return bool(is_spelt_well) and unicodedata.is_normalized("NFC", name) and len(name.encode()) < 256


def _line(content: bytes | memoryview) -> bytes:
    return _LABEL + hashlib.sha256(content).hexdigest().encode() + b"\n"
