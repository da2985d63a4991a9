"""A shift signs on. docs/performance.md gives the method and the targets; a missed one makes the exit code 1."""

import sys
import time
from pathlib import Path

import parts
from servers import Muster, free_port, kamailio, live_heap_mb, write_site
from workload import sign_on

RATES = [round(100 * 2 ** (step / 4)) for step in range(24)]
SECONDS = 4
WARM_UP = range(9_000)
SAMPLE = 10_000
HEAP = "256m"


def highest_rate(name: str, folder: Path, port: int, first_user: int, rates: list[int]) -> int:
    best = 0
    for rate in rates:
        users = range(first_user, first_user + rate * SECONDS)
        result = sign_on(folder, port, users, rate, mcptt=name == "Muster")
        print(f"  {name} at {rate:,} a second: {result}", flush=True)
        if not result.held():
            break
        best, first_user = rate, users.stop
    return best


def against_kamailio(folder: Path) -> bool:
    port = free_port()
    with kamailio(folder, port):
        theirs = highest_rate("Kamailio", folder, port, 0, RATES)
    if not theirs:
        sys.exit(f"Kamailio held no rate at all:\n{(folder / 'kamailio.log').read_text()[-2_000:]}")
    steady = range(WARM_UP.stop, WARM_UP.stop + 200 * 20)
    muster = Muster(write_site(folder, steady.stop + sum(RATES) * SECONDS), folder / "data")
    with muster.serve():
        print(f"  Muster warming up: {sign_on(folder, muster.sip, WARM_UP, 300)}", flush=True)
        latency = sign_on(folder, muster.sip, steady, 200).p99()
        ours = highest_rate("Muster", folder, muster.sip, steady.stop, [rate for rate in RATES if rate >= theirs])
    print(f"Sign-ons a second: Muster {ours:,}, Kamailio {theirs:,}; {ours / theirs:.1f} times (target: 2)")
    print(f"PUBLISH to NOTIFY at 200 a second, p99: {latency:.0f} ms (target: 50)")
    return ours >= 2 * theirs and latency <= 50


def scale(folder: Path) -> bool:
    """Both rates are taken at the same age of the process, so that the compiler favours neither."""
    muster = Muster(write_site(folder, 11 * SAMPLE), folder / "data")

    def flat_out(first: int, count: int) -> float:
        result = sign_on(folder, muster.sip, range(first * SAMPLE, (first + count) * SAMPLE), 50_000, at_once=200)
        if len(result.milliseconds) < 0.999 * result.offered:
            sys.exit(f"flat out, only {result}")
        return result.rate()

    with muster.serve(HEAP):
        pass  # It has loaded the file.
    with muster.serve(HEAP) as server:
        flat_out(0, 1)
        few = flat_out(1, 1)
        flat_out(2, 7)
        heap = live_heap_mb(server)
    with muster.serve(HEAP):
        flat_out(9, 1)
        many = flat_out(10, 1)
    print(f"Flat out, with 10,000 signed on {few:,.0f} a second, and with 100,000 {many:,.0f}")
    print(f"  {many / few:.2f} times (target: 0.8), all within -Xmx{HEAP}; {heap:.0f} MB were live under load")
    return many >= 0.8 * few


def large_directory(folder: Path) -> bool:
    muster, seconds = Muster(write_site(folder, 100_000, "abc", group_size=30), folder / "data"), []
    for _ in ("first", "again"):
        started = time.monotonic()
        with muster.serve():
            seconds.append(time.monotonic() - started)
    print(f"100,000 users in 10,002 groups, three each: serving after {seconds[0]:.0f} s (target: 60)")
    print(f"  and after {seconds[1]:.1f} s on the unchanged file, {seconds[1] / seconds[0]:.2f} of that")
    return seconds[0] < 60


if __name__ == "__main__":
    parts.main({"kamailio": against_kamailio, "scale": scale, "directory": large_directory})
