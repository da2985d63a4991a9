"""Starts the servers that the benchmarks measure, on loopback."""

import contextlib
import dataclasses
import json
import os
import re
import socket
import subprocess
import sys
import time
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Self

ROOT = Path(__file__).parent.parent
DOMAIN = "bench.example"
GROUP_SIZE = 500
FOR_EVER = 2**32 - 1
START_PATIENCE_S = 600
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def groups_of(users: int, sides: str, size: int = GROUP_SIZE) -> dict[str, range]:
    """Each user is a member of one group on each side."""
    return {
        f"sip:g{first // size}{side}@{DOMAIN}": range(first, min(first + size, users))
        for first in range(0, users, size)
        for side in sides
    }


def write_site(
    folder: Path, users: int, sides: str = "a", history_days: int | None = None, group_size: int = GROUP_SIZE
) -> Path:
    lines = ["system:", f"  domain: {DOMAIN}", "  trusted-peers: [127.0.0.1/32]"]
    lines += [f"  {role}-psi: sip:{role}@{DOMAIN}" for role in ("participating", "terminating", "controlling")]
    lines += [] if history_days is None else [f"  history-days: {history_days}"]
    lines += ["users:", *(f"  - id: sip:u{user}@{DOMAIN}" for user in range(users)), "groups:"]
    for group, members in groups_of(users, sides, group_size).items():
        lines += [f"  - id: {group}", "    members:", *(f"      - sip:u{user}@{DOMAIN}" for user in members)]
    site = folder / "site.yaml"
    site.write_text("\n".join(lines) + "\n")
    return site


class Process:
    """A server that can be killed and started again. Leaving the block stops it."""

    def __init__(self, command: list[object], log: Path, ready: Callable[[], bool], environment: dict[str, str]):
        self.command, self.log, self.ready, self.environment = list(map(str, command)), log, ready, environment
        self.start()

    def start(self) -> None:
        with self.log.open("a") as log:
            self.running = subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=os.environ | self.environment
            )
        deadline = time.monotonic() + START_PATIENCE_S
        while not self.ready():
            if self.running.poll() is not None or time.monotonic() > deadline:
                self.kill()
                sys.exit(f"{self.command[0]} did not start:\n{self.log.read_text()[-2_000:]}")
            time.sleep(0.1)

    def kill(self) -> None:
        self.running.kill()
        self.running.wait()

    def descendants(self) -> dict[int, str]:
        """Their command lines, by process ID."""
        table = subprocess.check_output(["ps", "-eww", "-o", "pid=,ppid=,args="], text=True).splitlines()
        rows = [(int(pid), int(parent), command) for pid, parent, command in (row.split(None, 2) for row in table)]

        def below(ancestor: int) -> Iterator[tuple[int, str]]:
            for pid, parent, command in rows:
                if parent == ancestor:
                    yield pid, command
                    yield from below(pid)

        return dict(below(self.running.pid))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.running.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.running.wait(60)
        self.kill()


def answers_sip(port: int) -> bool:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe, contextlib.suppress(OSError):
        probe.settimeout(0.5)
        probe.connect(("127.0.0.1", port))
        probe.send(
            f"OPTIONS sip:{DOMAIN} SIP/2.0\r\nVia: SIP/2.0/UDP 127.0.0.1;rport;branch=z9hG4bK{time.time_ns()}\r\n"
            f"From: <sip:probe@{DOMAIN}>;tag=1\r\nTo: <sip:{DOMAIN}>\r\nCall-ID: probe\r\nCSeq: 1 OPTIONS\r\n\r\n".encode()
        )
        return probe.recv(2_000).startswith(b"SIP/2.0")
    return False


@dataclasses.dataclass(frozen=True)
class Muster:
    """Where a Muster keeps its files and listens."""

    site: Path
    data: Path
    sip: int = dataclasses.field(default_factory=free_port)
    http: int = dataclasses.field(default_factory=free_port)

    def serve(self, heap: str = "") -> Process:
        options = f"{os.environ.get('JAVA_OPTS', '')} {heap and '-Xmx' + heap}"
        return self.run([ROOT / "muster", "serve", "--data", self.data], {"JAVA_OPTS": options})

    def run(self, command: list[object], environment: dict[str, str]) -> Process:
        command += ["--config", self.site, "--sip", f"127.0.0.1:{self.sip}", "--http", f"127.0.0.1:{self.http}"]
        return Process(command, self.site.with_name(f"{self.sip}.log"), lambda: answers_sip(self.sip), environment)

    def affiliated(self, group: str) -> Iterator[str]:
        token, after = (self.data / "admin.token").read_text().strip(), ""
        while True:
            url = f"http://127.0.0.1:{self.http}/api/groups/{urllib.parse.quote(group)}/affiliated{after}"
            with DIRECT.open(urllib.request.Request(url, headers={"Authorization": f"Bearer {token}"})) as response:
                page: dict[str, Any] = json.load(response)
            yield from (item["user"] for item in page["items"])
            if "next" not in page:
                return
            after = "?after=" + urllib.parse.quote(page["next"])


def live_heap_mb(server: Process) -> float:
    """A class histogram collects the garbage first."""
    histogram = subprocess.check_output(["jcmd", str(server.running.pid), "GC.class_histogram"], text=True)
    return int(re.findall(r"^Total +\d+ +(\d+)", histogram, re.MULTILINE)[0]) / 2**20


@contextlib.contextmanager
def kamailio(folder: Path, port: int) -> Iterator[None]:
    """On a PostgreSQL of its own, with that one's default durability."""
    tools, database = max(Path("/usr/lib/postgresql").glob("*/bin")), free_port()
    owner = ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"] if os.geteuid() == 0 else []
    folder.chmod(0o777)
    at = ["--host=127.0.0.1", f"--port={database}", "--username=postgres", "--quiet"]
    create = [*owner, f"{tools}/initdb", "--username=postgres", "--auth=trust", "cluster"]
    subprocess.run(create, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    postgres = [*owner, tools / "postgres", "-D", folder / "cluster", "-h", "127.0.0.1", "-p", database, "-k", folder]
    with Process(postgres, folder / "postgres.log", lambda: subprocess.call([tools / "pg_isready", *at]) == 0, {}):
        schemas = [f"--file=/usr/share/kamailio/postgres/{name}-create.sql" for name in ("standard", "presence")]
        subprocess.run([tools / "psql", *at, *schemas], check=True, stdout=subprocess.DEVNULL)
        command = ["kamailio", "-DD", "-m", 2_048, "-f", ROOT / "bench/kamailio.cfg", "-Y", folder]
        command += ["-l", f"udp:127.0.0.1:{port}", f'-ACONTACT="sip:127.0.0.1:{port}"']
        command += [f'-ADATABASE="postgres://postgres@127.0.0.1:{database}/postgres"']
        with Process(command, folder / "kamailio.log", lambda: answers_sip(port), {}):
            yield
