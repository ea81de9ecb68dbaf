import subprocess
import sys

CODE = """
import importlib, pkgutil, sys
import gimspg.experiments as package

for folder in (package, importlib.import_module("gimspg.experiments.suite")):
    for module in pkgutil.iter_modules(folder.__path__, f"{folder.__name__}."):
        if not module.ispkg:
            importlib.import_module(module.name)
            heavy = {"joblib", "pandas", "gimspg.repair"} & sys.modules.keys()
            assert not heavy, (module.name, heavy)
"""


def test_importing_an_experiment_loads_neither_joblib_pandas_nor_the_repair_wing():
    subprocess.run([sys.executable, "-c", CODE], check=True)
