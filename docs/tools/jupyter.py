"""Assembles JupyterLite on the site's own Pyodide, and packs the labs for those with Python."""

import json
import shutil
import sys
import zipfile
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from docs.tools import downloads
from docs.tools.downloads import Unavailable

CHECKOUT = Path(__file__).parents[2]
NOTEBOOKS = CHECKOUT / "docs/labs/notebooks"
KERNEL = "@jupyterlite/pyodide-kernel-extension"
FOR_NBFORMAT = ("fastjsonschema", "jsonschema", "attrs", "pyrsistent")
FOR_PLOTS = ("narwhals", "packaging", "nbformat", *FOR_NBFORMAT)
AUTOSAVE_SECONDS = 2
TAKE_HOME = """\
The labs of gimspg. With Python 3.11 or later, in this folder:

    python -m venv .venv
    .venv/bin/pip install "{wheel}[labs]"
    .venv/bin/jupyter lab

On Windows, write .venv\\Scripts\\ for .venv/bin/.
"""


def build_wheel(folder: Path) -> Path:
    command = ["-m", "hatchling", "build", "--target", "wheel", "--directory", str(folder)]
    downloads.run("Building gimspg's wheel", sys.executable, *command, folder=CHECKOUT)
    return next(folder.glob("gimspg-*.whl"))


def write_take_home(target: Path, wheel: Path) -> None:
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("gimspg-labs/README.txt", TAKE_HOME.format(wheel=f"./{wheel.name}"))
        for path in (wheel, *sorted(NOTEBOOKS.glob("*.ipynb"))):
            archive.write(path, f"gimspg-labs/{path.name}")


def write(folder: Path, runtime: Path, wheel: Path) -> None:
    """`runtime` is the folder that `runtime.write` filled. The kernel's wheels are added to it."""
    if not find_spec("jupyterlite_pyodide_kernel"):
        raise Unavailable('JupyterLite is not installed: pip install -e ".[docs]"')
    wheels = downloads.wheels("live") | downloads.wheels("labs") | {"gimspg": wheel}
    extensions = Path(sys.prefix, "share/jupyter/labextensions")
    with TemporaryDirectory() as name:
        scratch = Path(name)
        options = {
            "apps": ["notebooks", "tree"],
            "contents": [str(NOTEBOOKS)],
            # Otherwise every extension that is installed here would be shipped.
            "ignore_sys_prefix": True,
            "federated_extensions": [str(extensions / KERNEL), str(wheels["plotly"])],
            "no_sourcemaps": True,
            "no_unused_shared_packages": True,
            "output_dir": str(folder.resolve()),
        }
        files = {
            "jupyter_lite_config.json": {"LiteBuildConfig": options},
            "jupyter-lite.json": {"jupyter-lite-schema-version": 0, "jupyter-config-data": _page()},
            "overrides.json": {
                "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": AUTOSAVE_SECONDS},
                "@jupyterlab/apputils-extension:themes": {"adaptive-theme": True},
            },
        }
        for file, content in files.items():
            (scratch / file).write_text(json.dumps(content), "utf-8")
        command = ["-m", "jupyterlite_core", "build"]
        downloads.run("Building JupyterLite", sys.executable, *command, folder=scratch)
    _add_packages(runtime, wheels)


def write_licences(folder: Path) -> None:
    for name in ("jupyterlite-core", "jupyterlite-pyodide-kernel"):
        paths = (path for path in metadata.files(name) or () if path.name == "LICENSE")
        (folder / f"{name}.txt").write_bytes(b"\n\n".join(path.read_binary() for path in paths))


def _page() -> dict[str, Any]:
    kernel: dict[str, Any] = {"pyodideUrl": "./../live/python/pyodide.mjs"}
    kernel["disablePyPIFallback"] = True
    # Otherwise Plotly also writes its 5 MB script into the student's notebook.
    kernel["loadPyodideOptions"] = {"env": {"PLOTLY_RENDERER": "plotly_mimetype"}}
    return {
        "appName": "gimspg labs",
        "litePluginSettings": {f"{KERNEL}:kernel": kernel},
        # The tests ask the application what it has saved.
        "exposeAppInBrowser": True,
    }


def _add_packages(runtime: Path, wheels: dict[str, Path]) -> None:
    """Pyodide loads a package of its lock file, with what that depends on, as a cell imports it."""
    apart = {"gimspg", "numpy", "simpleeval", "plotly", "micropip", "comm", "ipython", *FOR_PLOTS}
    depends = {
        "gimspg": ["numpy", "simpleeval", "plotly"],
        "plotly": list(FOR_PLOTS),
        "ipython": sorted(wheels.keys() - apart),
    }
    lock = json.loads((runtime / "pyodide-lock.json").read_bytes())
    for name, wheel in wheels.items():
        shutil.copy(wheel, runtime)
        lock["packages"][name] = {
            "name": name,
            "version": wheel.name.split("-")[1],
            "file_name": wheel.name,
            "sha256": downloads.sha256(wheel),
            "install_dir": "site",
            "package_type": "package",
            "imports": [name.replace("-", "_")],
            "depends": depends.get(name, []),
        }
    (runtime / "pyodide-lock.json").write_text(json.dumps(lock), "utf-8")
