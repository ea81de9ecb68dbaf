"""What an image file says about its pixels, to be written back with them."""

from dataclasses import dataclass, replace
from typing import Any

import tifffile
from PIL import ExifTags, Image

_TAG = ExifTags.Base
#: The EXIF tags that a TIFF keeps, as tags of its own.
TIFF_TAGS = (_TAG.Make, _TAG.Model, _TAG.DateTime, _TAG.Artist, _TAG.Copyright)
_DATES = (_TAG.DateTimeOriginal, _TAG.DateTimeDigitized)
GEOGRAPHIC, NO_DATA_TAG = "geographic position", 42113
# Pixel scale, tie points, transformation, the three of GeoTIFF's keys, GDAL's notes, and RPCs.
_GEOGRAPHIC_TAGS = (33550, 33922, 34264, 34735, 34736, 34737, 42112, 50844)
_PER_INCH: dict[int, float] = {tifffile.RESUNIT.INCH: 1.0, tifffile.RESUNIT.CENTIMETER: 2.54}


@dataclass(frozen=True)
class Metadata:
    colour_profile: bytes | None = None
    dpi: tuple[float, float] | None = None
    exif: bytes | None = None
    dropped: tuple[str, ...] = ()  # what the file held that no format is given back
    geographic: tuple[tuple[int, int, int, Any], ...] = ()  # TIFF tags: code, type, count, value
    no_data: float | None = None  # the value that GDAL takes for a hole

    def tags(self) -> Image.Exif:
        tags = Image.Exif()
        tags.load(self.exif or b"")
        return tags

    def upright(self, orientation: int, scale: float) -> "Metadata":
        """For the pixels once they are turned by `orientation` and reduced by `scale`."""
        if self.geographic and (orientation != 1 or scale != 1):
            moved = replace(self, geographic=(), dropped=(*self.dropped, GEOGRAPHIC))
            return moved.upright(orientation, scale)
        if not self.dpi:
            return self
        across, down = self.dpi[::-1] if orientation >= 5 else self.dpi
        return replace(self, dpi=(across * scale, down * scale))


def of_image(image: Image.Image) -> Metadata:
    tags, exif = image.getexif(), image.info.get("exif")
    if tags.pop(_TAG.Orientation, 1) != 1:  # the pixels are turned instead
        exif = tags.tobytes()
    dpi = tuple(map(float, image.info.get("dpi", (0, 0))))
    if image.format == "JPEG" and not image.info.get("jfif_unit") and _TAG.XResolution not in tags:
        dpi = 0, 0  # Pillow makes up 72
    dropped = ("XMP data",) if image.info.get("xmp") else ()
    known = (dpi[0], dpi[1]) if min(dpi) > 1 else None
    return Metadata(image.info.get("icc_profile") or None, known, exif or None, dropped)


def of_page(page: tifffile.TiffPage) -> Metadata:
    tags, camera = Image.Exif(), page.tags.valueof("ExifTag") or {}
    for tag in TIFF_TAGS:
        if isinstance(value := page.tags.valueof(tag), str):
            tags[tag] = value
    if dates := {tag: camera[tag.name] for tag in _DATES if tag.name in camera}:
        tags[ExifTags.IFD.Exif] = dates
    dpi = None
    if "XResolution" in page.tags and page.resolutionunit in _PER_INCH:
        across, down = (_PER_INCH[page.resolutionunit] * side for side in page.resolution)
        dpi = (across, down) if min(across, down) > 1 else None
    held = {
        "camera settings": len(camera) > len(dates),
        "GPS position": "GPSTag" in page.tags,
        "XMP data": "XMP" in page.tags,
        "OME data": page.is_ome,
    }
    dropped = tuple(name for name, present in held.items() if present)
    found = (page.tags[code] for code in _GEOGRAPHIC_TAGS if code in page.tags)
    geographic = tuple((tag.code, int(tag.dtype), tag.count, tag.value) for tag in found)
    no_data = page.tags.valueof(NO_DATA_TAG)
    no_data = None if no_data is None else float(str(no_data).replace(",", "."))
    exif = tags.tobytes() if len(tags) else None
    return Metadata(page.iccprofile, dpi, exif, dropped, geographic, no_data)
