"""The formats that can be read, and how a file's format is recognised."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from gimspg.repair.files.arrays.matlab import read_mat
from gimspg.repair.files.arrays.npy import read_npy, read_npz
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.dataset import Dataset
from gimspg.repair.files.pictures.images import read_heic, read_image
from gimspg.repair.files.pictures.medical import read_dicom, read_nifti
from gimspg.repair.files.pictures.tiff import read_tiff
from gimspg.repair.files.ratings import matrix_market
from gimspg.repair.files.tables.delimited import read_delimited
from gimspg.repair.files.tables.parquet import read_parquet
from gimspg.repair.files.tables.workbook import read_workbook


@dataclass(frozen=True)
class Format:
    name: str
    extensions: tuple[str, ...]
    signature: bytes | None  # a pattern for the start of the file
    read: Callable[[bytes, ReadOptions], Dataset]


_TEXT = Format("text", (".csv", ".tsv", ".txt", ".dat"), None, read_delimited)
# DICOM goes first: its preamble may imitate a TIFF.
_FORMATS = (
    Format("DICOM", (".dcm", ".dicom"), rb".{128}DICM\x02", read_dicom),
    _TEXT,
    Format("NPZ", (".npz",), rb"PK\x03\x04.{26}[^\x00]{1,200}?\.npy", read_npz),
    Format(
        "XLSX", (".xlsx", ".xlsm"), rb"PK\x03\x04.{26}(\[Content|_rels|xl/|docP)", read_workbook
    ),
    Format("XLS", (".xls",), rb"\xd0\xcf\x11\xe0", read_workbook),
    Format("ODS", (".ods",), rb"PK\x03\x04.{26}mimetype.{0,60}\.spreadsheet", read_workbook),
    Format("Parquet", (".parquet", ".pq"), rb"PAR1\x15", read_parquet),
    Format("NPY", (".npy",), rb"\x93NUMPY", read_npy),
    Format("MAT", (".mat",), rb"MATLAB \d\.\d MAT-file", read_mat),
    Format("MatrixMarket", (".mtx",), matrix_market.SIGNATURE, matrix_market.read_matrix_market),
    Format("PNG", (".png",), rb"\x89PNG", read_image),
    Format("JPEG", (".jpg", ".jpeg"), rb"\xff\xd8\xff", read_image),
    Format("TIFF", (".tif", ".tiff"), rb"II[*+]\x00|MM\x00[*+]", read_tiff),
    Format("BMP", (".bmp",), rb"BM.{4}\x00{4}", read_image),
    Format("GIF", (".gif",), rb"GIF8[79]a", read_image),
    Format("WebP", (".webp",), rb"RIFF.{4}WEBP", read_image),
    Format("AVIF", (".avif",), rb".{4}ftyp(.{4}){0,6}avi[fs]", read_image),
    Format("HEIC", (".heic", ".heif"), rb".{4}ftyp(hei[cxms]|hev[cx]|mif1)", read_heic),
    Format("NIfTI", (".nii", ".nii.gz"), rb".{344}n\+1\x00|.{4}n\+2\x00", read_nifti),
)
_R_DATA = "an R data file: save the table with write.csv"
_ARCHIVE = "a compressed archive: unpack it and choose the file inside"
_UNSUPPORTED = {
    rb"\x80[\x02-\x05]": "a Python pickle, which is never loaded: save it as NPY or CSV",
    rb"\x89HDF": "an HDF5 file: save the matrix as NPY or CSV",
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00": "a Stata file: save it as CSV, "
    "with export delimited or pandas.read_stata(…).to_csv(…)",
    rb"\$FL[23]": "an SPSS file: save it as CSV with File > Export",
    rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": "a SAS file: save it as CSV, "
    "with proc export or pandas.read_sas(…).to_csv(…)",
    rb"RD[XAB][23]\n|X\n\x00{3}[\x02\x03]": _R_DATA,
    rb"SQLite format 3": "an SQLite database: export the table as CSV",
    rb"ARROW1|FEA1": "a Feather file: save it as Parquet or CSV",
    rb"CDF[\x01\x02\x05]": "a NetCDF file: save the variable as NPY or CSV",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": _ARCHIVE,
    rb"RIFF....AVI |....ftyp|\x1aE\xdf\xa3": "a video file: save its frames as a GIF or a TIFF",
    rb"%PDF-|\s*<(\?xml|!(?i:doctype)|html)": "a PDF, web page or XML file: save the table as CSV",
}
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # such an XLSX is wrapped like an XLS

READABLE_EXTENSIONS = tuple(sorted(e for format in _FORMATS for e in format.extensions))


def extension_of(name: str) -> str:
    """The extension in lower case, counting ``.nii.gz`` as one."""
    match = re.search(r"\.nii\.gz$|\.[^./\\]*$", name.lower())
    return match[0] if match else ""


def identify(data: bytes, name: str) -> Format:
    """The format that the name gives or, where it gives none, the format of the content."""
    named = next((f for f in _FORMATS if extension_of(name) in f.extensions), None)
    if named and _starts_with(data, named.signature):
        return named
    found = next((f for f in _FORMATS if _starts_with(data, f.signature)), None)
    if found and found.name == "XLS" and _ENCRYPTED in data:
        raise FileError("The workbook is protected by a password: save a copy without one.")
    if named and found:
        raise FileError(
            f"The file is named as {named.name} but holds {found.name}: "
            f"rename it to end in {found.extensions[0]}."
        )
    for signature, advice in _UNSUPPORTED.items():
        if not found and _starts_with(data, signature):
            raise FileError(f"This is {advice}.")
    if named in (None, _TEXT) and not found and _starts_with(data, rb"PK\x03\x04|\x1f\x8b"):
        is_of_r = extension_of(name) in (".rds", ".rda", ".rdata")
        raise FileError(f"This is {_R_DATA if is_of_r else _ARCHIVE}.")
    return named or found or _TEXT


def _starts_with(data: bytes, signature: bytes | None) -> bool:
    return signature is not None and re.match(signature, data[:1024], re.DOTALL) is not None
