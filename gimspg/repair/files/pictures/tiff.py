"""Read TIFF: one page, or a stack of them."""

import io
import struct
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import tifffile

from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions, choose_slice
from gimspg.repair.files.pictures import metadata, stacks, tiff_holes
from gimspg.repair.files.pictures.clip import Clip
from gimspg.repair.files.pictures.images import cut_short, open_image, samples_of
from gimspg.repair.files.pictures.picture import Picture
from gimspg.repair.files.pictures.raster import subsample
from gimspg.repair.files.pictures.samples import Samples, as_clip, as_picture

_PLAIN_COLOURS: dict[int, int] = {
    tifffile.PHOTOMETRIC.MINISBLACK: 1,
    tifffile.PHOTOMETRIC.MINISWHITE: 1,
    tifffile.PHOTOMETRIC.RGB: 3,
}
_DECODED_HERE = {*_PLAIN_COLOURS, tifffile.PHOTOMETRIC.PALETTE}


def read_tiff(data: bytes, options: ReadOptions) -> Picture | Clip:
    with tifffile.TiffFile(io.BytesIO(data)) as tiff:
        pages, is_cut_short = _whole_pages(tiff, data)
        count, promised = _slices_of_one_page(tiff, pages, data)
        is_cut_short |= count < promised
        is_one_run, pages = count > 1, pages * count

        def samples(index: int) -> Samples:
            return _samples(pages[index], data, index * is_one_run)

        found: Picture | Clip
        if len(pages) > 1 and _is_clip(pages, samples, options):
            limits.check_frames(len(pages), pages[0].imagelength, pages[0].imagewidth)
            limits.check_unpacked_size(sum(page.nbytes for page in pages))
            found = as_clip([samples(index) for index in range(len(pages))], options)
            if seconds := (tiff.imagej_metadata or {}).get("finterval"):
                found = replace(found, durations=(1000.0 * seconds,) * len(pages))
        else:
            index = choose_slice(len(pages), options.slice)
            found = as_picture(samples(index), options, (index, len(pages)))
            if len(pages) > 1:
                found = replace(found, notes=(*found.notes, stacks.AS_FRAMES))
    return cut_short(found, f"page {len(pages)}") if is_cut_short else found


def _whole_pages(tiff: tifffile.TiffFile, data: bytes) -> tuple[list[tifffile.TiffPage], bool]:
    """The pages whose pixels are all there, and whether the file promised more."""
    pages, is_cut_short = [], False
    try:
        for page in (page.aspage() for page in tiff.pages):
            segments = list(zip(page.dataoffsets, page.databytecounts, strict=True))
            if not segments or any(start + size > len(data) for start, size in segments):
                raise ValueError("the pixels are cut short")
            pages.append(page)
        place = tiff.pages.next_page_offset or 0
        is_cut_short = struct.unpack_from(tiff.tiff.offsetformat, data, place)[0] != 0
    except (ValueError, struct.error):
        if not pages:
            raise
        is_cut_short = True
    if not pages:
        raise ValueError("it has no page")
    return [page for page in pages if not (page.is_reduced or page.is_mask)] or pages, is_cut_short


def _slices_of_one_page(
    tiff: tifffile.TiffFile, pages: list[tifffile.TiffPage], data: bytes
) -> tuple[int, int]:
    """Those that are there, and those promised. ImageJ may put a stack behind one directory."""
    page = pages[0]
    if len(pages) > 1 or not page.is_contiguous or not page.nbytes:
        return 1, 1
    promised = int((tiff.imagej_metadata or {}).get("images", 1))
    if tiff.series[0].is_truncated:
        promised = max(promised, tiff.series[0].size // page.size)
    return max(min(promised, (len(data) - page.dataoffsets[0]) // page.nbytes), 1), promised


def _is_clip(
    pages: list[tifffile.TiffPage], samples: Callable[[int], Samples], options: ReadOptions
) -> bool:
    wanted = stacks.asks_for_frames(options)
    alike = len({(page.shape, page.dtype, page.photometric) for page in pages}) == 1
    if wanted and not alike:
        raise FileError(
            "The pages differ in size or depth, so they are not frames of one clip: "
            "choose one with the slice option."
        )
    if wanted is not None:
        return wanted
    pixels = len(pages) * pages[0].imagelength * pages[0].imagewidth
    if not alike or len(pages) < stacks.FEWEST_FRAMES or pixels > limits.MAX_PIXELS:
        return False
    picked = subsample(np.arange(len(pages)), (min(len(pages), stacks.SAMPLE[0]),))
    return stacks.is_fixed_scene(
        np.stack([samples(i).without(False).values[..., :-1] for i in picked])
    )


def _samples(page: tifffile.TiffPage, data: bytes, further: int) -> Samples:
    """`further` counts whole slices on from the page's own pixels."""
    limits.check_pixels(page.imagelength, page.imagewidth)
    limits.check_unpacked_size(page.nbytes)
    if further:
        kind = np.dtype(page.dtype).newbyteorder(page.parent.byteorder)
        place = page.dataoffsets[0] + further * page.nbytes
        raw = np.frombuffer(data, kind, page.size, place).astype(page.dtype).reshape(page.shape)
    else:
        raw = page.asarray() if page.photometric in _DECODED_HERE else np.zeros(0)
    samples = _coloured(page, data, raw)
    absent = tiff_holes.absent(page, raw, samples.metadata.no_data)
    if not absent.any():
        return samples
    if samples.values.dtype.kind == "f":
        samples.values[absent] = 0  # The mark may be infinite.
    note = "Pixels that the file marks as having no data, or leaves out, count as transparent."
    return replace(samples.without(absent), notes=(*samples.notes, note))


def _coloured(page: tifffile.TiffPage, data: bytes, raw: np.ndarray) -> Samples:
    orientation, about = int(page.tags.valueof("Orientation", 1)), metadata.of_page(page)
    if page.photometric == tifffile.PHOTOMETRIC.PALETTE and page.samplesperpixel == 1:
        palette = _palette(np.asarray(page.colormap).T)
        white = int(np.iinfo(palette.dtype).max)
        return Samples(palette[raw.astype(np.uint16)], white, orientation, about)
    colours = _PLAIN_COLOURS.get(page.photometric)
    if colours is None:  # CMYK and YCbCr
        image = open_image(data, ("TIFF",))
        image.seek(page.index)
        samples = samples_of(image)
        profile = samples.metadata.colour_profile
        return replace(samples, metadata=replace(about, colour_profile=profile))
    planes, depth, height, width, interleaved = page.shaped
    has_alpha = planes * interleaved == colours + 1 and any(page.extrasamples)
    if depth > 1 or planes * interleaved > colours + has_alpha:
        raise FileError("The TIFF has extra channels: save one as grey, or three as RGB.")
    raw = raw.reshape(planes, height, width, interleaved)
    values: np.ndarray = raw.transpose(1, 2, 0, 3).reshape(height, width, -1)
    white = 2**page.bitspersample - 1 if values.dtype in (np.uint8, np.uint16) else 0
    if values.dtype == bool:
        values, white = values * np.uint8(255), 255
    if white and page.photometric == tifffile.PHOTOMETRIC.MINISWHITE:
        values[..., 0] = white - values[..., 0]
    if has_alpha and page.extrasamples[0] == tifffile.EXTRASAMPLE.ASSOCALPHA:
        shown = values[..., -1:] / np.float32(white or 1)
        straight = np.divide(
            values[..., :-1], shown, out=np.zeros(values[..., :-1].shape), where=shown > 0
        )
        values[..., :-1] = np.rint(straight).clip(0, white) if white else straight
        note = "The colours were stored multiplied by their opacity, and are read without it."
        return Samples(values, white or None, orientation, about, (note,))
    return Samples(values, white or None, orientation, about)


def _palette(colours: np.ndarray) -> np.ndarray:
    """A TIFF's palette has 16 bits, of which writers fill the high 8, the low 8 or all."""
    if not np.ptp(colours, axis=1).any():
        colours = colours[:, :1]
    if colours.max() < 256:
        return colours.astype(np.uint8)
    if not (colours % 256).any() or not (colours % 257).any():
        return (colours >> 8).astype(np.uint8)
    return colours.astype(np.uint16)
