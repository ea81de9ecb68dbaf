"""What the player asks of a recording now and then: one entry's values, or its curves alone."""

from typing import Any

from gimspg.player.recording import Recording, rounded

CURVES = ("iteration", "svds", "mu", "stationarity", "objective", "loss", "rmse", "psnr")


def entry(jobs: list[Recording], row: int, column: int) -> dict[str, Any]:
    """The values behind one pixel, a list with one for each colour. A hole is None."""
    scene = jobs[0].scene

    def at(matrix: Any) -> list[float | None] | None:
        if matrix is None:
            return None
        return [rounded(value) for value in scene.painter.planes(matrix)[row, column]]

    return {
        "truth": at(scene.truth),
        "observed": at(scene.observed),
        "outlier": any(at(scene.outliers) or ()),
        "estimates": [at(job.result.matrix if job.result else None) for job in jobs],
    }


def curves(job: Recording) -> dict[str, Any]:
    """Of a run that has ended."""
    if job.result is None:
        return {"settings": {}, "frames": [], "reason": "stopped"}
    frames = [
        {name: rounded(getattr(record, name)) for name in CURVES} | {"refused": record.refused}
        for record in job.result.history
    ]
    return {"settings": job.result.settings, "frames": frames, "reason": job.result.stop_reason}
