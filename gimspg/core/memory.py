"""Whether large arrays would fit, asked before any is made."""

from contextlib import suppress
from pathlib import Path

from gimspg.core.errors import InputError

SHARE = 0.5
"""Of the computer's memory. The rest is for the data, and for other programs."""
ROOT = Path("/")


def check_fits(size: int, subject: str, shape: tuple[int, int], remedy: str) -> None:
    """Refuse to take this many bytes, for a matrix of this shape, if they are too many."""
    total = min([_installed(), *container_limits()])
    if size > SHARE * total:
        raise InputError(
            f"{subject} needs about {size / 1e9:,.1f} GB for {shape[0]:,} × {shape[1]:,} entries, "
            f"too much for this computer's memory of {total / 1e9:,.1f} GB. {remedy}"
        )


def _installed() -> float:
    """In bytes. Without psutil, as in a browser, nothing is refused beforehand."""
    try:
        import psutil
    except ImportError:
        return float("inf")
    return float(psutil.virtual_memory().total)


def container_limits() -> list[int]:
    """In bytes: those of this process's control groups, version 1 or 2, and of their parents."""
    limits, groups = [], [Path()]
    with suppress(OSError):
        for line in (ROOT / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                own = Path(name.lstrip("/"))
                groups += [own, *own.parents]
    for group in groups:
        for file in (group / "memory.max", "memory" / group / "memory.limit_in_bytes"):
            # Where there is no limit, the file is absent or says "max".
            with suppress(OSError, ValueError):
                limits.append(int((ROOT / "sys/fs/cgroup" / file).read_text()))
    return limits
