"""A run's history and its estimate as files. A run that was stopped gives what it had reached."""

import io
from collections.abc import Sequence

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError
from gimspg.core.result import History
from gimspg.player.bitmaps import png
from gimspg.player.recording import Recording


def history_csv(recordings: Sequence[Recording], labels: Sequence[str]) -> bytes:
    import pandas as pd

    tables = []
    for recording, label in zip(recordings, labels, strict=True):
        history = History(recording.history)
        spectra = pd.DataFrame([record.singular_values for record in history])
        spectra.columns = [f"singular_value_{i + 1}" for i in range(spectra.shape[1])]
        table = pd.concat([history.to_frame().reset_index(), spectra], axis=1)
        tables.append(table.assign(method=label)[["method", *table.columns]])
    started = [table for table in tables if len(table)]
    return pd.concat(started or tables).to_csv(index=False).encode()


def npy(matrix: Floats) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, matrix)
    return buffer.getvalue()


def estimate_npy(recording: Recording) -> bytes:
    return npy(_estimate(recording))


def estimate_png(recording: Recording) -> bytes:
    estimate = _estimate(recording)
    return png(recording.painter.values(estimate))


def _estimate(recording: Recording) -> Floats:
    if recording.estimate is None:
        raise InputError("The run was stopped before it had an estimate.")
    return recording.estimate
