"""A bad file gives one clear line, and a huge one is refused before it is decoded."""

import gzip
import io
import pickle
import struct
import tracemalloc
import zipfile
import zlib

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image

from gimspg.data.files import READABLE_EXTENSIONS, FileError, read
from gimspg.repair.files.common import limits

pytestmark = pytest.mark.filterwarnings("ignore")  # decoders grumble about damaged files
BINARY = [
    "xlsx",
    "npy",
    "npz",
    "mat",
    "7.mat",
    "png",
    "jpeg",
    "bmp",
    "tiff",
    "nii",
    "nii.gz",
    "dcm",
]


@pytest.fixture
def make(request, saved, workbook):
    def build(extension, pixels):
        if extension.startswith("nii"):
            data = pytest.importorskip("nibabel").Nifti1Image(pixels, np.eye(4)).to_bytes()
            return gzip.compress(data) if extension.endswith("gz") else data
        return {
            "csv": lambda: saved(np.savetxt, pixels, fmt="%d", delimiter=","),
            "xlsx": lambda: workbook(Data=pixels.tolist()),
            "npy": lambda: saved(np.save, pixels),
            "npz": lambda: saved(np.savez_compressed, pixels),
            "mat": lambda: saved(scipy.io.savemat, {"A": pixels}),
            "7.mat": lambda: saved(scipy.io.savemat, {"A": pixels}, do_compression=True),
            "tiff": lambda: saved(tifffile.imwrite, pixels, compression="zlib"),
            "dcm": lambda: request.getfixturevalue("dicom")(pixels.astype(np.uint16)),
        }.get(extension, lambda: saved(Image.fromarray(pixels).save, extension))()

    return build


@pytest.mark.parametrize("extension", BINARY)
def test_a_truncated_file_is_refused(make, rgb, extension):
    data = make(extension, rgb[..., 0].copy())
    for length in np.linspace(0, len(data) - 13, 12, dtype=int):
        with pytest.raises(FileError):
            read(data[:length], f"a.{extension}")


@pytest.mark.parametrize("extension", ["csv", *BINARY])
def test_a_changed_byte_raises_nothing_but_a_one_line_file_error(make, rgb, extension):
    data, rng, refusals = make(extension, rgb[..., 0].copy()), np.random.default_rng(0), []
    for place in np.linspace(0, len(data) - 1, 60, dtype=int):
        damaged = bytearray(data)
        damaged[place] ^= rng.integers(1, 256)
        try:
            read(bytes(damaged), f"a.{extension}")
        except FileError as error:
            refusals.append(str(error))
    assert refusals
    assert all(len(message.splitlines()) == 1 for message in refusals)


def test_a_mat_type_code_that_would_crash_scipy(make):
    data = make("mat", np.ones((2, 2))).replace(
        struct.pack("<II", 9, 32), struct.pack("<II", 99, 32)
    )
    with pytest.raises(FileError, match="damaged"):
        read(data, "a.mat")


def test_sparse_indices_that_would_crash_scipy(saved):
    data = saved(scipy.io.savemat, {"S": scipy.sparse.csc_array(np.eye(3))})
    data = data.replace(
        struct.pack("<6i", 5, 16, 0, 1, 2, 3), struct.pack("<6i", 5, 16, 0, 2**30, 2, 0)
    )
    with pytest.raises(FileError, match="damaged"):
        read(data, "a.mat")


@pytest.mark.parametrize("extension", READABLE_EXTENSIONS)
def test_noise_is_refused_under_any_name(extension):
    with pytest.raises(FileError):
        read(np.random.default_rng(0).bytes(2000), "a" + extension)


@pytest.mark.parametrize("extension", ["xlsx", "npy", "npz", "mat", "png", "bmp", "tiff", "nii"])
def test_a_wrong_name_is_corrected_and_no_name_is_needed(make, rgb, extension):
    data = make(extension, rgb[..., 0].copy())
    with pytest.raises(FileError, match=rf"rename it to end in \.{extension[:3]}"):
        read(data, "a.csv")
    assert_array_equal(read(data).matrix, read(data, f"A.{extension.upper()}").matrix)


@pytest.mark.parametrize(
    ("data", "name", "message"),
    [
        (pickle.dumps([[1]]), "a.npy", "pickle"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "a.xlsx", "password"),
        (gzip.compress(b"1,2\n3,4"), "a.csv.gz", "unpack it"),
        (b"<!DOCTYPE html>", "a.csv", "web page"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM", "a.mat", "-v7"),
    ],
)
def test_unsupported_formats_say_what_to_do(data, name, message):
    with pytest.raises(FileError, match=message):
        read(data, name)


def test_a_path_that_is_not_a_file(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(FileError, match="Cannot read"):
            read(path)


@pytest.mark.parametrize("extension", ["csv", *BINARY])
def test_every_format_obeys_the_limits(make, monkeypatch, extension):
    monkeypatch.setattr(limits, "MAX_CELLS", 99)
    monkeypatch.setattr(limits, "MAX_PIXELS", 99)
    with pytest.raises(FileError, match="the limit is"):
        read(make(extension, np.ones((10, 10), np.uint8)), f"a.{extension}")


@pytest.mark.parametrize("extension", ["npz", "7.mat", "nii.gz", "tiff"])
def test_a_bomb_is_refused_without_being_unpacked(make, monkeypatch, extension):
    pixels = np.ones((2000, 2000))
    data = make(extension, pixels)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    tracemalloc.start()
    try:
        with pytest.raises(FileError, match="unpacks to more"):
            read(data, f"a.{extension}")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < pixels.nbytes / 4


def test_a_stray_cell_far_from_the_table(saved):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    with pytest.raises(FileError, match="stray cell"):
        read(saved(book.save))


def test_a_workbook_bomb(make):
    stream = io.BytesIO(make("xlsx", np.eye(2)))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b"<c/>" * 2**22)
    with pytest.raises(FileError, match="100 times its size"):
        read(stream.getvalue(), "a.xlsx")


@pytest.mark.parametrize("side", [10_000, 100_000])
def test_a_header_alone_is_enough_to_refuse_a_picture(make, side):
    data = make("png", np.ones((2, 2), np.uint8))
    chunk = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    with pytest.raises(FileError, match="80 megapixels"):
        read(data[:12] + chunk + struct.pack(">I", zlib.crc32(chunk)) + data[33:], "a.png")
