"""The site's build when its downloads cannot be had."""

import hashlib
import sys

import pytest

from docs.tools import downloads


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GIMSPG_SITE_CACHE", str(tmp_path / "cache"))


def test_a_download_counts_only_with_its_pinned_hash_and_is_made_once():
    script = "import pathlib, sys; pathlib.Path(sys.argv[1], 'file').write_text('right')"
    writes, digest = [sys.executable, "-c", script], hashlib.sha256(b"right").hexdigest()
    with pytest.raises(downloads.Unavailable, match="thing did not have the pinned hash"):
        downloads._fetched({"thing": "0" * 64}, "Fetching", writes)
    assert downloads._fetched({"thing": digest}, "", ["absent"])["thing"].read_text() == "right"


def test_without_downloads_the_pages_are_built_and_the_rest_is_named(tmp_path, monkeypatch):
    pytest.importorskip("docutils")
    from docs.tools.site import build_live

    monkeypatch.setattr(downloads.shutil, "which", lambda program: None)
    missing = " ".join(build_live(tmp_path))
    assert "only play recordings" in missing and "labs" in missing
    assert '"python":null' in (tmp_path / "live/index.html").read_text("utf-8")
    assert "without JupyterLite" in (tmp_path / "jupyter/notebooks/index.html").read_text("utf-8")


def test_a_fraction_of_two_bare_digits_is_typeset_as_latex_reads_it():
    pytest.importorskip("docutils")
    from docs.tools.mathml import typeset

    assert typeset(r"\tfrac12 x", as_block=True) == typeset(r"\tfrac{1}{2} x", as_block=True)
