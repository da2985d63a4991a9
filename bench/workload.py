"""Radios, played by SIPp."""

import contextlib
import csv
import dataclasses
import subprocess
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from servers import DOMAIN, FOR_EVER, GROUP_SIZE, free_port

SCENARIOS = Path(__file__).parent / "sipp"
IN_TIME_MS = 300


@dataclasses.dataclass(frozen=True)
class SignOns:
    offered: int
    seconds: float
    # For each that finished, from its PUBLISH to the NOTIFY that says "affiliated"; in order.
    milliseconds: list[float]

    def held(self) -> bool:
        in_time = sum(each < IN_TIME_MS for each in self.milliseconds)
        return len(self.milliseconds) >= 0.999 * self.offered and in_time >= 0.99 * self.offered

    def p99(self) -> float:
        rank = int(0.99 * self.offered)
        return self.milliseconds[rank] if rank < len(self.milliseconds) else float("inf")

    def rate(self) -> float:
        return len(self.milliseconds) / self.seconds

    def __str__(self) -> str:
        return f"{len(self.milliseconds):,} of {self.offered:,} finished, p99 {self.p99():.0f} ms"


@contextlib.contextmanager
def sipp(scenario: Path, port: int, users: Iterable[int], *options: object) -> Iterator[subprocess.Popen[bytes]]:
    """Runs one call for each user, in the scenario's folder."""
    rows = [f"{user};{user // GROUP_SIZE}\n" for user in users]
    listed = scenario.with_suffix(".users")
    listed.write_text("SEQUENTIAL\n" + "".join(rows))
    command = ["sipp", f"127.0.0.1:{port}", "-sf", scenario, "-inf", listed, "-m", len(rows), "-key", "domain", DOMAIN]
    command += ["-i", "127.0.0.1", "-mi", "127.0.0.1", "-ci", "127.0.0.1", "-p", free_port(), "-nostdin"]
    command += ["-buff_size", 4_000_000, "-default_behaviors", "none", "-watchdog_minor_maxtriggers", 1_000_000]
    command += options
    with (
        scenario.with_suffix(".log").open("w") as log,
        subprocess.Popen(list(map(str, command)), cwd=scenario.parent, stdout=log, stderr=log) as process,
    ):
        try:
            yield process
        finally:
            process.terminate()


def scenario_in(folder: Path, name: str, *, mcptt: bool = True, expires: int = FOR_EVER) -> Path:
    """SIPp has no includes, so the messages are put in here. A plain presence server gets lighter ones."""
    text = (SCENARIOS / f"{name}.xml").read_text()
    for message in ("subscribe", "publish", "ok"):
        variant = message if mcptt or message == "ok" else f"plain-{message}"
        text = text.replace(f"@{message}@", f"<![CDATA[\n{(SCENARIOS / f'{variant}.sip').read_text()}]]>")
    scenario = folder / f"{name}.xml"
    scenario.write_text(text.replace("@expires@", str(expires)))
    return scenario


def sign_on(folder: Path, port: int, users: range, rate: int, *, mcptt: bool = True, at_once: int = 20_000) -> SignOns:
    options = ["-r", rate, "-l", at_once, "-recv_timeout", 4_000, "-timeout", "900s", "-trace_rtt", "-rtt_freq", 1]
    started = time.monotonic()
    with sipp(scenario_in(folder, "sign-on", mcptt=mcptt), port, users, *options) as process:
        process.wait()
    seconds = time.monotonic() - started
    times = folder / f"sign-on_{process.pid}_rtt.csv"
    lines = times.read_text().splitlines() if times.exists() else []
    milliseconds = sorted(float(row["response_time_ms"]) for row in csv.DictReader(lines, delimiter=";"))
    return SignOns(len(users), seconds, milliseconds)
