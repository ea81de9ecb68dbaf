"""Read people's own tables and pictures, and write them back repaired."""

from gimspg.data.files.common.errors import FileError
from gimspg.data.files.common.options import DELIMITERS, ReadOptions
from gimspg.data.files.dataset import Dataset, Posed
from gimspg.data.files.formats import READABLE_EXTENSIONS, extension_of
from gimspg.data.files.masks import read_mask
from gimspg.data.files.pictures.clip import CLIP_EXTENSIONS, Clip
from gimspg.data.files.pictures.picture import Picture
from gimspg.data.files.posing import pose, repair
from gimspg.data.files.ratings.answers import Answer, best_unseen, filled_grid, listed_pairs
from gimspg.data.files.ratings.pairs import read_pairs
from gimspg.data.files.ratings.ratings import Ratings
from gimspg.data.files.reading import read
from gimspg.data.files.tables.layout import Column, Dialect
from gimspg.data.files.tables.table import Table
from gimspg.data.files.writing import (
    WRITABLE_EXTENSIONS,
    check_destination,
    check_format,
    download_name,
    encode,
    writable_extensions,
    write,
)

__all__ = [
    "CLIP_EXTENSIONS",
    "DELIMITERS",
    "READABLE_EXTENSIONS",
    "WRITABLE_EXTENSIONS",
    "Answer",
    "Clip",
    "Column",
    "Dataset",
    "Dialect",
    "FileError",
    "Picture",
    "Posed",
    "Ratings",
    "ReadOptions",
    "Table",
    "best_unseen",
    "check_destination",
    "check_format",
    "download_name",
    "encode",
    "extension_of",
    "filled_grid",
    "listed_pairs",
    "pose",
    "read",
    "read_mask",
    "read_pairs",
    "repair",
    "writable_extensions",
    "write",
]
