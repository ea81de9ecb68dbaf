"""The software and hardware behind a set of records, without any name or path of the machine."""

import os
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

from gimspg._version import __version__
from gimspg.experiments.trial import blas


def environment(on_cluster: bool) -> dict[str, Any]:
    """With `on_cluster`, this describes the machine that sent the work, not those that did it."""
    libraries = blas().select(user_api="blas").info()
    return {
        "gimspg": __version__,
        "python": platform.python_version(),
        **{name: version(name) for name in ("numpy", "scipy", "pillow")},
        "blas": sorted({f"{found['internal_api']} {found['version']}" for found in libraries}),
        "system": f"{platform.system()} {platform.machine()}",
        "processor": _processor(),
        "cores": os.cpu_count(),
        "on_cluster": on_cluster,
    }


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor()
