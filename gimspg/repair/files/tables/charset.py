"""From bytes to text."""

import codecs
import re

import charset_normalizer

from gimspg.repair.files.common.errors import FileError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_NON_LATIN_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_SAMPLE_BYTES = 2**16


def decode(data: bytes, encoding: str | None) -> tuple[str, str, tuple[str, ...]]:
    """Return the text (a byte-order mark stays on it), its encoding and any notes."""
    notes: tuple[str, ...] = ()
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_unicode(data)
    if encoding is None:
        encoding = _code_page(data)
        notes = (
            f"The text is not UTF-8 and was read as {encoding}; "
            "if labels look wrong, set the encoding option.",
        )
    sample = data[:_SAMPLE_BYTES].decode(encoding, "replace")
    if len(_BINARY.findall(sample)) > len(sample) / 25:  # a stray one in a label does no harm
        raise FileError(
            "This is not text, but a binary file of no format that can be read: give it its true "
            "extension, or export it as CSV or PNG from the program that made it."
        )
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        remedy = "the file is damaged, so save it again" if marked else "set the encoding option"
        raise FileError(f"Row {row} is not valid {encoding} text: {remedy}.") from None
    return text, encoding, notes


def _unmarked_unicode(data: bytes) -> str | None:
    # A table is mostly ASCII, which in UTF-16 makes every other byte zero.
    sample = data[:_SAMPLE_BYTES]
    if sample[1::2].count(0) > len(sample) / 4:
        return "utf-16-le"
    if sample[0::2].count(0) > len(sample) / 4:
        return "utf-16-be"
    # UTF-8 with a stray byte is to be refused at that row, not garbled as a code page.
    text = data.decode("utf-8", "replace")
    invalid = text.count("\ufffd") - data.count("\ufffd".encode())
    accents = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return "utf-8" if accents >= 3 * invalid else None


def _code_page(data: bytes) -> str:
    # A few labels are too little for statistics to tell Latin pages apart. Accents stand alone
    # among ASCII letters, while other scripts come in runs, and only those are worth a guess.
    words = re.findall(rb"[\x80-\xff][\x40-\xff]*", data[:_SAMPLE_BYTES])
    sample = b" ".join(words)
    if re.search(rb"[\x80-\xff]{4}", sample):
        for match in charset_normalizer.from_bytes(sample, cp_isolation=_NON_LATIN_PAGES):
            if _decodes(data, match.encoding):
                return match.encoding
    return "cp1252" if _decodes(data, "cp1252") else "latin-1"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
