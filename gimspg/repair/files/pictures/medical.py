"""Read one slice of a NIfTI or DICOM scan. Both need the `medical` extra."""

import gzip
import io
import math
import zlib
from typing import Any

import numpy as np

from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError, require
from gimspg.repair.files.common.options import ReadOptions, choose_slice
from gimspg.repair.files.pictures.picture import Picture, build_picture

_OTHERWISE = "save the slice as TIFF"
_DICOM_PREAMBLE_BYTES = 132
_DEFLATED_SYNTAX = b"1.2.840.10008.1.2.1.99"
_DECODERS = {
    "JPEGTransferSyntaxes": "pylibjpeg pylibjpeg-libjpeg",
    "JPEGLSTransferSyntaxes": "pyjpegls",
    "JPEG2000TransferSyntaxes": "pylibjpeg pylibjpeg-openjpeg",
}


def read_nifti(data: bytes, options: ReadOptions) -> Picture:
    nibabel = require("nibabel", "NIfTI", "nibabel", _OTHERWISE)
    packed = data.startswith(b"\x1f\x8b")
    stream = gzip.GzipFile(fileobj=io.BytesIO(data)) if packed else io.BytesIO(data)
    kind = nibabel.Nifti2Image if stream.read(8)[4:7] == b"n+2" else nibabel.Nifti1Image
    stream.seek(0)
    header = kind.header_class(stream.read(kind.header_class.sizeof_hdr))
    shape = header.get_data_shape()
    limits.check_pixels(*shape[:2])
    size = header.get_data_offset() + math.prod(shape) * header.get_data_dtype().itemsize
    limits.check_unpacked_size(size)
    # One slice needs only part of the stream, so damage elsewhere would go unnoticed.
    if size > (limits.inflated_size(data, 16 + zlib.MAX_WBITS) if packed else len(data)):
        raise ValueError("the voxels are cut short")

    stream.seek(0)
    voxels = kind.from_stream(stream).dataobj
    count = shape[2] if len(shape) > 2 else 1
    index = choose_slice(count, options.slice)
    where = (slice(None), slice(None), index, 0, 0, 0, 0)[: len(shape)]
    notes = ["Read the first volume of the series."] if math.prod(shape[3:]) > 1 else []
    return build_picture(np.asarray(voxels[where]), options, notes=notes, position=(index, count))


def read_dicom(data: bytes, options: ReadOptions) -> Picture:
    pydicom = require("pydicom", "DICOM", "pydicom", _OTHERWISE)
    if _DEFLATED_SYNTAX in data[:4096]:  # pydicom inflates such a file whole, without a limit
        length_end = _DICOM_PREAMBLE_BYTES + 12
        start = length_end + int.from_bytes(data[length_end - 4 : length_end], "little")
        limits.inflated_size(memoryview(data)[start:], -zlib.MAX_WBITS)
    scan = pydicom.dcmread(io.BytesIO(data))
    if not any(key in scan for key in ("PixelData", "FloatPixelData", "DoubleFloatPixelData")):
        raise FileError("The DICOM file holds no picture or is cut short: choose an image file.")
    limits.check_pixels(scan.Rows, scan.Columns)
    count = int(scan.get("NumberOfFrames") or 1)
    index = choose_slice(count, options.slice)
    try:
        stored = pydicom.pixels.pixel_array(scan, index=index)
    except RuntimeError as error:  # no decoder, or none that copes
        syntax, install = scan.file_meta.TransferSyntaxUID, ""
        for kinds, packages in _DECODERS.items():
            if syntax in getattr(pydicom.uid, kinds):
                install = f"install a decoder with pip install {packages}, or "
        raise FileError(
            f"The pixels, packed as {syntax.name}, cannot be unpacked: {install}export the scan "
            "uncompressed."
        ) from error
    notes = []
    if scan.PhotometricInterpretation == "PALETTE COLOR":
        stored = pydicom.pixels.apply_color_lut(stored, scan)[..., :3]
    else:
        stored = pydicom.pixels.apply_modality_lut(stored, _rescaling(scan, index))
    if scan.PhotometricInterpretation == "MONOCHROME1":
        notes.append("Values are as stored; a DICOM viewer shows this picture inverted.")
    return build_picture(stored, options, notes=notes, position=(index, count))


def _rescaling(scan: Any, index: int) -> Any:
    """What holds the slope and intercept. Enhanced DICOM has them for each frame, or for all."""
    own = list(scan.get("PerFrameFunctionalGroupsSequence") or ())[index : index + 1]
    for group in (*own, *(scan.get("SharedFunctionalGroupsSequence") or ())):
        if found := group.get("PixelValueTransformationSequence"):
            return found[0]
    return scan
