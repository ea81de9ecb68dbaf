"""The server's pools. Sweeps and previews have their own, so no live run queues behind them."""

from joblib import cpu_count

from gimspg.player.previews import Preview
from gimspg.player.recording import Recording
from gimspg.ui.server.background import BackgroundPool
from gimspg.ui.server.batch import BatchJob
from gimspg.ui.server.pool import Pool
from gimspg.ui.server.script_queue import SCRIPTS

MB = 2**20
RUNS_BYTES = 500 * MB
THREADS = min(max(cpu_count(), 2), 4)

RUNS: Pool[Recording] = Pool(
    threads=THREADS,
    job_seconds=300,
    working_bytes=RUNS_BYTES,
    kept_bytes=128 * MB,
    kept_jobs=64,
    crowded=SCRIPTS.crowded,
    is_live=True,
)
PREVIEWS: BackgroundPool[Preview] = BackgroundPool(
    spare_threads=lambda: 0 if SCRIPTS.busy() else THREADS - RUNS.demand(),
    threads=THREADS,
    job_seconds=60,
    working_bytes=100 * MB,
    kept_bytes=48 * MB,
    kept_jobs=1000,
)
# One thread, which hands each visitor's next few cells to the worker processes in turn.
BATCHES: Pool[BatchJob] = Pool(
    threads=1, job_seconds=600, working_bytes=100 * MB, kept_bytes=32 * MB, kept_jobs=16
)
