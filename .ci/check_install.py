"""Installs the project outside the checkout, from a wheel and from a git URL, and uses it."""

import filecmp
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(CHECKOUT))

from benchmarks.served import chromium, served  # noqa: E402

VIEWS = {
    "?data=mri&max_iter=5": "[data-state=done]",
    "compare?data=camera&max_iter=5&b.max_iter=5": ".st-key-verdict",
    "tune?m=20&n=20&rank=2&points=3": "text=runs done",
    "learn?chapter=valley": ".js-plotly-plot",
    "your_data": "[data-testid=stFileUploader]",
    "paper": ".js-plotly-plot",
}


def run(*command: object, folder: Path) -> None:
    subprocess.run([str(part) for part in command], check=True, cwd=folder)


def install(source: object, place: Path) -> Path:
    """Into a new environment that borrows the dependencies of this one, but not its gimspg."""
    venv.create(place)
    python = place / "bin" / "python"
    uv = sys.executable, "-m", "uv", "pip", "install", "-q", "--no-deps", "--python", python
    run(*uv, source, folder=place)
    [packages] = place.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return packages / "gimspg"


def check_app(place: Path) -> None:
    with served([str(place / "bin" / "gimspg"), "app"], place) as server, chromium() as browser:
        listening = [c.laddr.ip for c in server.process.net_connections() if c.status == "LISTEN"]
        assert listening
        assert set(listening) <= {"127.0.0.1", "::1"}, listening
        page, requests = browser.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        for address, sign in VIEWS.items():
            page.goto(f"{server.url}/{address}")
            page.wait_for_selector(sign, timeout=90_000)
        assert all(url.startswith((server.url, "blob:", "data:")) for url in requests), requests
        assert "Traceback" not in server.log.read_text(), server.log.read_text()


def differences(comparison: filecmp.dircmp) -> list[str]:
    own = comparison.left_only + comparison.right_only
    return own + [name for below in comparison.subdirs.values() for name in differences(below)]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        build = sys.executable, "-m", "build", "-q", "--installer", "uv"
        run(*build, "--outdir", scratch, CHECKOUT, folder=scratch)
        from_wheel = install(next(scratch.glob("*.whl")), scratch / "wheel")
        from_git = install(f"git+{CHECKOUT.as_uri()}", scratch / "git")
        missing = differences(filecmp.dircmp(from_wheel, from_git))
        assert not missing, f"In only one of the two installs (not committed?): {missing}"
        check_app(scratch / "wheel")
        run(scratch / "git/bin/gimspg", "--version", folder=scratch)
        part = ("--quick", "--sizes", "100", "--ratios", "0.8")
        run(scratch / "wheel/bin/gimspg", "reproduce", *part, folder=scratch)
    print("The wheel serves every page and reproduces the paper; a git install has the same files.")


if __name__ == "__main__":
    main()
