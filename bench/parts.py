"""Runs the parts of a benchmark that the command line names, or all of them, each in a fresh folder."""

import signal
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path


def main(parts: dict[str, Callable[[Path], bool]]) -> None:
    chosen = sys.argv[1:] or list(parts)
    if not set(chosen) <= set(parts):
        sys.exit(f"the parts are: {' '.join(parts)}")
    # So that the servers are stopped then too.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(1))
    failed = []
    for name in chosen:
        with tempfile.TemporaryDirectory(prefix="muster-bench-") as folder:
            failed += [] if parts[name](Path(folder)) else [name]
    sys.exit(f"failed: {' '.join(failed)}" if failed else 0)
