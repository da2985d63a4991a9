"""Runs MiniStack for localstack/up, which puts it in a process group of its own."""

import contextlib
import fcntl
import os
import signal
import socketserver
import threading
import time

from ministack import app
from ministack.core import lambda_runtime


def show_logs(worker: lambda_runtime.Worker, **_waits: float) -> str:
    """Prints what a function logged. MiniStack would wait 50 ms in every call for a line that may not come."""
    text: str = worker._drain_stderr()
    for line in text.splitlines():
        print(f"[{worker.func_name}] {line}", flush=True)
    return text


def stop_with_parent(parent: int) -> None:
    """A killed localstack/up cannot stop us."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os.kill(os.getpid(), signal.SIGTERM)


def end_functions() -> None:
    """Their processes would outlive MiniStack."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    os.killpg(os.getpid(), signal.SIGTERM)
    signal.signal(signal.SIGALRM, lambda *_: os.killpg(os.getpid(), signal.SIGKILL))
    signal.alarm(5)
    with contextlib.suppress(ChildProcessError):
        while True:
            os.wait()


def main() -> None:
    # Nagle's delay would add 45 ms to every call.
    socketserver.StreamRequestHandler.disable_nagle_algorithm = True
    lambda_runtime.Worker._drain_stderr_bounded = show_logs
    threading.Thread(target=stop_with_parent, args=(os.getppid(),), daemon=True).start()
    with open(os.path.join(os.environ["STATE_DIR"], "lock"), "w") as lock:
        # A predecessor on the same folder may still be saving its state.
        fcntl.flock(lock, fcntl.LOCK_EX)
        app.main()


if __name__ == "__main__":
    try:
        main()
    finally:
        end_functions()
