"""Takes the visitor's file, or one of the samples in its place."""

from functools import partial

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.data.sample_files import SAMPLE_FILES
from gimspg.ui.controls import url
from gimspg.ui.player import share
from gimspg.ui.server import internals
from gimspg.ui.server.internals import UploadedFile
from gimspg.ui.server.upload import File, Upload
from gimspg.ui.server.visitor import visitor
from gimspg.ui.your_data.receiving import file_uploader

SAMPLE = Setting(None, "Sample", "", str, choices=tuple(SAMPLE_FILES))
FORMATS = (
    "Tables: CSV, TSV, text, XLSX, XLS, ODS, Parquet, MatrixMarket, NPY, NPZ, MAT. "
    "Pictures and clips: PNG, JPEG, TIFF, BMP, GIF, WebP, AVIF, HEIC, NIfTI, DICOM."
)


def current() -> Upload:
    """The link's sample, unless the visitor has a file of their own open."""
    name, upload = url.read("sample", SAMPLE), visitor().upload
    if name and name != upload.sample and (upload.sample or upload.file is None):
        sample = SAMPLE_FILES[name]
        mask = File("mask.png", sample.mask()) if sample.mask else None
        visitor().upload = Upload(File(sample.name, sample.content()), mask, sample=name)
        visitor().own = None
    return visitor().upload


def _replace(file: File | None = None, sample: str | None = None) -> None:
    visitor().upload, visitor().own = Upload(file), None
    stale = {"data": None} if url.params().get("data") == "own" else {}
    url.update({"sample": sample} | stale)


def uploader(upload: Upload) -> None:
    """Each file gets a new, empty uploader.

    One that held the file would delete it as soon as another was chosen. That would close the file
    and take the uploader off the page, with the second file still arriving.
    """

    def received(sent: UploadedFile | None) -> None:
        if sent:
            _replace(File(sent.name, sent.getvalue()))
            internals.remove_file(sent.file_id)

    label = "Another file" if upload.file else "A table, a picture or a clip"
    # No filter on the extension: the reader knows formats by content, and explains a refusal.
    with st.container(key="upload_file"):
        file_uploader(label, f"uploader:{upload.number}", received, help=FORMATS)
    if upload.file:
        with st.container(horizontal=True, gap="xsmall"):
            close = "All samples" if upload.sample else "Close the file"
            st.button(close, on_click=_replace, type="tertiary", icon=":material/arrow_back:")
            if upload.sample:
                for label, file in (("This sample", upload.file), ("Its mask", upload.mask)):
                    if file:
                        share.download(
                            label, file.name, partial(bytes, file.content), type="tertiary"
                        )


def samples() -> None:
    st.subheader("Or try a sample", anchor=False)
    for column, (name, sample) in zip(
        st.columns(len(SAMPLE_FILES), border=True), SAMPLE_FILES.items(), strict=True
    ):
        with column:
            st.button(
                sample.label, on_click=_replace, args=(None, name), width="stretch", type="primary"
            )
            st.caption(sample.about)
