from pathlib import Path
from types import SimpleNamespace

import pytest

from gimspg.cli.main import main

FOLDER = Path(__file__).with_name("awkward")


@pytest.fixture
def completed(tmp_path, capsys):
    def run(name, *flags, status=0):
        output = tmp_path / name
        assert main(["complete", str(FOLDER / name), "-o", str(output), *flags]) == status
        printed = capsys.readouterr()
        return SimpleNamespace(path=output, said=printed.out, warned=printed.err)

    return run
