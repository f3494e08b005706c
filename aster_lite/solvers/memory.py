"""The memory left to this process. Linux grants more than it has, and then kills without a word."""

import ctypes
import re
import sys
from pathlib import Path

from aster_lite.errors import ComputationError

LARGE_NEED = 1e8  # bytes: below this, giving memory back and taking it again only loses time

# For control groups of versions 2 and 1: their folder, the file of the limit, and the usage in memory.stat.
_GROUP_FILES = {
    "": ("sys/fs/cgroup", "memory.max", "anon"),
    "memory": ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"),
}


def require_memory(needed: float, task: str) -> None:
    """Raise `ComputationError` if ``task`` needs more bytes than are free."""
    if needed > LARGE_NEED:
        return_freed_memory()
    if needed > (free := free_memory()):
        raise ComputationError(
            f"{task} needs {needed / 1e9:.3g} GB of memory, and {free / 1e9:.3g} GB are free",
            "use a coarser mesh or substructures, or give the run more memory",
        )


def free_memory(root: Path = Path("/")) -> float:
    """Bytes, swap included, within the limits of a container or a batch job. Infinite where that is unknown."""
    system = root / "proc/meminfo"
    swap = 1024 * _number(system, "SwapFree:", 0)
    rooms = [1024 * _number(system, "MemAvailable:", float("inf"))]
    for kind, name in re.findall(r"^\d+:(memory|):/(.*)$", _text(root / "proc/self/cgroup"), re.MULTILINE):
        mount, limit, usage = _GROUP_FILES[kind]
        for group in (root / mount / path for path in (Path(name), *Path(name).parents)):
            rooms.append(_number(group / limit, "", float("inf")) - _number(group / "memory.stat", f"{usage} ", 0))
    return max(min(rooms), 0) + swap


def return_freed_memory() -> None:
    """glibc keeps what an assembly or an ordering has freed, in pieces too small to serve what follows."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _number(path: Path, label: str, default: float) -> float:
    found = re.search(rf"^{label} *(\d+)", _text(path), re.MULTILINE)
    return float(found[1]) if found else default


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
