"""Settings of the process that a full lecture hall needs."""

import gc
import sys
from contextlib import suppress

OPEN_FILES = 10_240
"""A visitor takes about ten. macOS starts a program with 256, and grants no more than this."""
OBJECTS_PER_COLLECTION = 10_000
"""Python's own 700 would have the collector search a page's objects while it is being built."""
SWITCH_SECONDS = 0.0005
"""NumPy lets go of the interpreter dozens of times in an iteration. While a page is being built, it
waits this long each time to get it back, so Python's own 5 ms would stall a run for seconds."""


def switch_threads_sooner() -> None:
    sys.setswitchinterval(SWITCH_SECONDS)


def allow_open_files() -> None:
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
        if soft != resource.RLIM_INFINITY and soft < wanted:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def collect_less() -> None:
    """Call once the first page is loaded: that stays for good, and need not be searched again."""
    gc.freeze()
    gc.set_threshold(OBJECTS_PER_COLLECTION)
