"""The same radios come and go for 15 minutes, and what the server holds must level off."""

import contextlib
import itertools
import os
import sqlite3
import time
from pathlib import Path

import parts
from servers import Muster, Process, live_heap_mb, write_site
from workload import scenario_in, sipp

MINUTES = 15
USERS = 2_000
# Radios a second, by SIPp's name for the transport: UDP, and a connection for each.
RATES = {"u1": 35, "tn": 5}
SLACK = 1.1


def sample(muster: Muster, server: Process) -> dict[str, float]:
    process = Path(f"/proc/{server.running.pid}")
    with contextlib.closing(sqlite3.connect(f"file:{muster.data}/muster.db?mode=ro", uri=True)) as database:
        items, size = database.execute("SELECT count(*), sum(length(data)) FROM item").fetchone()
    return {
        "heap MB": live_heap_mb(server),
        "threads": len(os.listdir(process / "task")),
        "files and sockets": len(os.listdir(process / "fd")),
        "items": items,
        "stored MB": size / 2**20,
    }


def soak(folder: Path) -> bool:
    """Each radio vanishes without unsubscribing. The history is kept for its least time."""
    muster = Muster(write_site(folder, USERS, "ab", history_days=0), folder / "data")
    samples = []
    with muster.serve() as server, contextlib.ExitStack() as radios:
        for first, (transport, rate) in enumerate(RATES.items()):
            (folder / transport).mkdir()
            users = itertools.islice(itertools.cycle(range(first, USERS, 2)), 2 * rate * 60 * MINUTES)
            options = ["-r", rate, "-t", transport, "-max_socket", 500, "-aa", "-recv_timeout", 10_000]
            radios.enter_context(sipp(scenario_in(folder / transport, "move", expires=20), muster.sip, users, *options))
        for minute in range(1, MINUTES + 1):
            time.sleep(60)
            samples.append(sample(muster, server))
            print(f"  minute {minute}: " + ", ".join(f"{n} {v:,.0f}" for n, v in samples[-1].items()), flush=True)
        served = server.log.read_text().count(": 200 ")
    third = MINUTES // 3
    growth = {
        name: max(each[name] for each in samples[-third:]) / max(each[name] for each in samples[third:-third])
        for name in samples[0]
    }
    print(f"{served:,} requests served. Highest in the last third, against the middle one (target: {SLACK}):")
    print("  " + ", ".join(f"{name} {ratio:.2f}" for name, ratio in growth.items()))
    return max(growth.values()) <= SLACK and served >= 0.95 * 3 * sum(RATES.values()) * 60 * MINUTES


if __name__ == "__main__":
    parts.main({"soak": soak})
