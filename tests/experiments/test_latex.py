"""The benchmark's tables, through pdfLaTeX itself."""

import os
import shutil
import subprocess

import pytest

from gimspg.data import Scenario
from gimspg.experiments import benchmark
from gimspg.experiments.suite import latex

# Latin, Greek, Cyrillic, punctuation and mathematics, and then some of the rest.
BLOCKS = [(0, 0x460), (0x2000, 0x2300), (0x27E8, 0x27EA), (0x4E2D, 0x4E2F), (0x1F600, 0x1F601)]
EVERYTHING = "".join(chr(code) for block in BLOCKS for code in range(*block))


def test_symbols_keep_their_meaning():
    spelt = r"$\Delta$ $\leq$ $\surd$2, M\"{u}ller, x$^2$, $\mu$, (U+4E2D)"
    assert latex.escaped("Δ ≤ √2, Müller, x², \N{MICRO SIGN}, 中") == spelt


@pytest.mark.skipif(
    not shutil.which("pdflatex") and not os.environ.get("CI"),
    reason="needs pdflatex, as in Debian's texlive-latex-base",
)
def test_the_tables_compile_whatever_the_methods_are_called(tmp_path):
    def broken(observed):
        raise ValueError("‖Δ‖ ≤ √μ & 100% of \\x_{1} ∉ ℝ")
        yield

    methods = {"Δ ≤ √2 [é]": "mspg", "*中 $": "gimspg", "broken": broken}
    benchmark(methods, {"[Ω] #1": Scenario(m=20, n=20, rank=1, sr=0.9)}, seeds=4, output=tmp_path)
    lines = [latex.escaped(EVERYTHING[i : i + 20]) for i in range(0, len(EVERYTHING), 20)]
    body = "\n\n".join([r"\input{tables.tex}", *lines])
    (tmp_path / "paper.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}\n{body}\n\\end{{document}}\n", "ascii"
    )
    command = [
        "pdflatex",
        "-no-shell-escape",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "paper",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Missing character" not in (tmp_path / "paper.log").read_text("latin-1")
