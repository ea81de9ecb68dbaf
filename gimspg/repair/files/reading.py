"""The one way in, for the page, the command line and Python."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError, quoted
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.dataset import Dataset
from gimspg.repair.files.formats import identify

Source = str | Path | bytes
_DETECT = ReadOptions()


def read(source: Source, name: str | None = None, options: ReadOptions = _DETECT) -> Dataset:
    """Read a table or picture from a path, or from bytes, which never touch the disk.

    Parameters
    ----------
    source : path or bytes
        The file.
    name : str, optional
        Its extension gives the format. By default it is the path's, or else the content decides.
    options : ReadOptions, optional
        Overrules what would be detected.

    Returns
    -------
    Dataset
        Its ``matrix`` has NaN in the holes, its ``notes`` say what was understood, and its
        ``warnings`` what may have been misread.

    Raises
    ------
    FileError
        For anything wrong with the file.

    Examples
    --------
    >>> read(b"a,b\\n1,2\\n3,NA\\n", "small.csv").matrix.tolist()
    [[1.0, 2.0], [3.0, nan]]
    """
    data, name = load(source, name)
    format = identify(data, name or "")
    with explained(format.name):
        dataset = format.read(data, options)
    return dataset.screened(options)


def load(source: Source, name: str | None) -> tuple[bytes, str | None]:
    if isinstance(source, str | Path):
        data, name = _load(Path(source)), name or Path(source).name
    else:
        data = bytes(source)
    limits.check_file_size(len(data))
    if not data:
        raise FileError("The file is empty: save or copy it again.")
    return data, name


@contextmanager
def explained(format_name: str) -> Iterator[None]:
    """Whatever a decoder raises becomes a `FileError`."""
    try:
        yield
    except (FileError, limits.ReadingStoppedError):
        raise
    except MemoryError:
        raise FileError("The file does not fit in memory: save a part of it.") from None
    except Exception as error:  # decoders meet damage with every kind of exception
        cause = quoted(f"{type(error).__name__}: {error}".removeprefix("ValueError: "), 200)
        raise FileError(
            f"Reading the file as {format_name} failed with {cause}. If it is damaged or cut "
            "short, save or copy it again; if other programs open it, save it in another format."
        ) from error


def _load(path: Path) -> bytes:
    try:
        limits.check_file_size(path.stat().st_size)
        with path.open("rb") as stream:
            # A pipe has no size to check beforehand.
            return stream.read(-1 if path.is_file() else limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
