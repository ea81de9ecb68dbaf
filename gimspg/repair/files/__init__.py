"""Read people's own tables and pictures, and write them back repaired."""

from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import DELIMITERS, ReadOptions
from gimspg.repair.files.dataset import Dataset, Posed
from gimspg.repair.files.formats import READABLE_EXTENSIONS, extension_of
from gimspg.repair.files.masks import read_mask
from gimspg.repair.files.pictures.clip import CLIP_EXTENSIONS, Clip
from gimspg.repair.files.pictures.picture import Picture
from gimspg.repair.files.posing import pose, repair
from gimspg.repair.files.ratings.answers import Answer, best_unseen, filled_grid, listed_pairs
from gimspg.repair.files.ratings.pairs import read_pairs
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.reading import read
from gimspg.repair.files.tables.layout import Column, Dialect
from gimspg.repair.files.tables.table import Table
from gimspg.repair.files.writing import (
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
