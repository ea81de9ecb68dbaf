"""Read PNG, JPEG, BMP, GIF, WebP, AVIF and HEIC, through Pillow."""

import io
from dataclasses import replace

import numpy as np
from PIL import ExifTags, Image, ImageCms, ImageSequence

from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError, require
from gimspg.repair.files.common.options import ReadOptions, choose_slice
from gimspg.repair.files.pictures import metadata
from gimspg.repair.files.pictures.clip import Clip
from gimspg.repair.files.pictures.picture import Picture
from gimspg.repair.files.pictures.samples import Samples, as_clip, as_picture
from gimspg.repair.files.pictures.stacks import AS_FRAMES, asks_for_frames

_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP", "AVIF")
_PNG_DEPTH_OFFSET = 24
_DEEP_GREY, _DEEP_WHITE = ("I", "I;16", "I;16B"), 65_535


def read_image(data: bytes, options: ReadOptions) -> Picture | Clip:
    found = _decoded(data, options)
    # Pillow takes a GIF that stops between two frames for a shorter one.
    if data.startswith(b"GIF") and not data.rstrip(b"\0\r\n").endswith(b";"):
        return cut_short(found, f"frame {found.slices}")
    return found


def cut_short(found: Picture | Clip, last: str) -> Picture | Clip:
    note = f"The file is cut short after {last}: save or copy it again to have the rest."
    return replace(found, notes=(*found.notes, note), warnings=(note,))


def _decoded(data: bytes, options: ReadOptions) -> Picture | Clip:
    open_image(data).verify()  # decoding alone skips a PNG's checksums
    image = open_image(data)
    # A JPEG's further pictures are previews and depth maps.
    count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
    depth = data[_PNG_DEPTH_OFFSET] if image.format == "PNG" else 8
    is_first = image.format == "PNG" and not (options.slice or asks_for_frames(options))
    if count > 1 and not is_first:
        found = _read_animation(image, count, options)
        if depth == 16 and found.stored.dtype == np.uint8:
            warning = (
                "Only 8 of the 16 bits of these frames are read: save them as TIFF to keep all."
            )
            return replace(found, warnings=(*found.warnings, warning))
        return found
    # Pillow keeps 8 bits of colour, and misses the transparent level of a shallow grey.
    if depth == 16 or (depth < 8 and image.mode != "P" and "transparency" in image.info):
        import imagecodecs

        values = np.atleast_3d(imagecodecs.png_decode(data))
        white = int(np.iinfo(values.dtype).max)
        samples = Samples(values, white, _orientation(image), metadata.of_image(image))
    else:
        samples = samples_of(image)
    del image
    # An animated PNG's first frame is the picture that it shows where nothing plays.
    picture = as_picture(samples, options, (0, count))
    return replace(picture, notes=picture.notes + (AS_FRAMES,) * (count > 1))


def read_heic(data: bytes, options: ReadOptions) -> Picture:
    require("pi_heif", "HEIC", "pi-heif", "export the picture as JPEG").register_heif_opener()
    return as_picture(samples_of(open_image(data, ("HEIF",))), options)


def open_image(data: bytes, formats: tuple[str, ...] = _FORMATS) -> Image.Image:
    try:
        image = Image.open(io.BytesIO(data), formats=formats)
    except Image.DecompressionBombError:
        raise FileError(
            f"The picture is past the limit of {limits.MAX_PIXELS // 10**6} megapixels: "
            "crop or reduce it."
        ) from None
    except Image.UnidentifiedImageError:
        raise ValueError("its first bytes are not those of a picture") from None
    limits.check_pixels(image.height, image.width)
    return image


def samples_of(image: Image.Image) -> Samples:
    image.load()  # which turns some formats upright by itself
    orientation, about, notes = _orientation(image), metadata.of_image(image), []
    if image.mode in _DEEP_GREY:
        return Samples(_deep_grey(image), _DEEP_WHITE, orientation, about)
    if image.mode == "CMYK":
        image, about = (
            _cmyk_to_rgb(image, about.colour_profile),
            replace(about, colour_profile=None),
        )
        notes.append("Converted from CMYK to RGB.")
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    grey = image.mode in ("1", "L", "LA") or (image.mode == "P" and not np.ptp(palette, 1).any())
    mode = ("L" if grey else "RGB") + "A" * image.has_transparency_data
    values = np.atleast_3d(np.asarray(image if image.mode == mode else image.convert(mode)))
    if image.format in ("WEBP", "GIF") and not grey:  # WebP has no grey, and GIF pads its palette
        values = _without_colour([values])[0]
    return Samples(values, 255, orientation, about, tuple(notes))


def _read_animation(image: Image.Image, count: int, options: ReadOptions) -> Picture | Clip:
    if asks_for_frames(options) is False:
        image.seek(index := choose_slice(count, options.slice))
        picture = as_picture(samples_of(image), options, (index, count))
        return replace(picture, notes=(*picture.notes, AS_FRAMES))
    limits.check_frames(count, image.height, image.width)
    about, loop, frames, durations = metadata.of_image(image), image.info.get("loop"), [], []
    is_deep = image.mode in _DEEP_GREY
    for frame in ImageSequence.Iterator(image):
        limits.check_frames(count, frame.height, frame.width)  # a GIF's frames may outgrow it
        frames.append(_deep_grey(frame) if is_deep else np.asarray(frame.convert("RGBA")))
        durations.append(float(frame.info.get("duration", 0)))
    frames, white = (frames, _DEEP_WHITE) if is_deep else (_without_colour(frames), 255)
    clip = as_clip([Samples(values, white, 1, about) for values in frames], options)
    return replace(clip, durations=tuple(durations) if any(durations) else None, loop=loop)


def _deep_grey(image: Image.Image) -> np.ndarray:
    """With its opacity. Pillow's own conversions cut every level off at 255."""
    grey = np.asarray(image).astype(np.uint16)
    is_opaque = grey != image.info.get("transparency", -1)
    return np.dstack([grey, is_opaque * np.uint16(_DEEP_WHITE)])


def _without_colour(frames: list[np.ndarray]) -> list[np.ndarray]:
    """RGB or RGBA frames as grey, if no pixel that shows has any colour."""
    for values in frames:
        coloured = (values[..., 0] != values[..., 1]) | (values[..., 1] != values[..., 2])
        if (coloured & (values[..., 3:] > 0).all(axis=2)).any():
            return frames
    return [values[..., 2:] for values in frames]


def _orientation(image: Image.Image) -> int:
    return int(image.getexif().get(ExifTags.Base.Orientation, 1))


def _cmyk_to_rgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    if profile:
        try:
            inks, screen = io.BytesIO(profile), ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(image, inks, screen, outputMode="RGB") or image
        except ImageCms.PyCMSError:
            pass  # viewers, too, fall back on the plain formula
    return image.convert("RGB")
