import pytest

from gimspg.core import memory


@pytest.mark.parametrize(
    ("membership", "file"),
    [
        ("0::/", "memory.max"),
        ("0::/pods/one", "pods/memory.max"),
        ("4:memory:/docker/one", "memory/memory.limit_in_bytes"),
    ],
)
def test_a_containers_limit_counts(tmp_path, monkeypatch, membership, file):
    monkeypatch.setattr(memory, "ROOT", tmp_path)
    limit, listing = tmp_path / "sys/fs/cgroup" / file, tmp_path / "proc/self/cgroup"
    for path, text in ((limit, "max\n"), (listing, membership)):
        path.parent.mkdir(parents=True)
        path.write_text(text)
    memory.check_fits(3 * 10**8, "This", (1, 1), "")
    limit.write_text(f"{5 * 10**8}\n")
    with pytest.raises(ValueError, match=r"memory of 0\.5 GB"):
        memory.check_fits(3 * 10**8, "This", (1, 1), "")
