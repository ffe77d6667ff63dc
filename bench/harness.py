"""What the process benchmarks share: engines as processes, and kcat to read their topics."""
from __future__ import annotations

import hashlib
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parent.parent
LAUNCHER = str(PROJECT / "bin" / "spiketau")
Json = dict[str, Any]
running: list[subprocess.Popen[bytes]] = []


def started(process: subprocess.Popen[bytes]) -> subprocess.Popen[bytes]:
    """Notes a process that is not to outlive its case."""
    running.append(process)
    return process


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_until(done: Callable[[], bool], what: str, patience_s: float = 600,
               every_s: float = 0.1) -> None:
    deadline = time.monotonic() + patience_s
    while not done():
        if time.monotonic() > deadline:
            sys.exit(f"gave up waiting for {what}")
        time.sleep(every_s)


@contextmanager
def scratch() -> Iterator[Path]:
    """A temporary folder. Also builds spiketau, so that no measurement includes the build."""
    if not shutil.which("kcat"):
        sys.exit("this benchmark needs kcat; install it, as in 'apt install kcat'")
    subprocess.run([LAUNCHER, "--version"], check=True, stdout=subprocess.DEVNULL)
    with tempfile.TemporaryDirectory(prefix="spiketau-bench-") as folder:
        try:
            yield Path(folder)
        finally:
            while running:
                running[-1].kill()
                running.pop().wait()


def run_cases(cases: dict[str, Callable[[Path], bool]], usage: str) -> None:
    """Runs those named on the command line, and exits with 1 if any misses its target."""
    if not set(sys.argv[1:]) <= set(cases):
        sys.exit(usage)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("stopped"))
    held = []
    for name in sys.argv[1:] or cases:
        with scratch() as folder:
            held.append(cases[name](folder / name))
    sys.exit(not all(held))


class Engine:
    """`spiketau run` on free loopback ports, with its own broker unless given one."""

    def __init__(self, folder: Path, *flags: str, heap: str = "", broker: str = "",
                 prefix: str = "spiketau", inside: Sequence[str] = ()) -> None:
        self.folder = folder
        self.prefix = prefix
        port = free_port()
        self.server = broker or f"127.0.0.1:{port}"
        place = ["--bootstrap-server", broker] if broker else ["--kafka-port", str(port)]
        self.command = [*inside, LAUNCHER, "run", "--data-dir", str(folder),
                        "--http-port", str(free_port()), "--topic-prefix", prefix, *place, *flags]
        self.environment = os.environ | {"SPIKETAU_HEAP": heap}
        self.messages = folder.with_suffix(".err")
        self.ready_s = self.launch()

    def __enter__(self) -> Engine:
        return self

    def __exit__(self, *failure: object) -> None:
        self.kill()

    def start(self) -> None:
        with self.messages.open("w") as messages:
            self.process = started(
                subprocess.Popen(self.command, env=self.environment, stderr=messages))

    def launch(self) -> float:
        """Starts it, and gives the seconds until it is ready."""
        began = time.monotonic()
        self.start()
        wait_until(lambda: "\nready" in "\n" + self.said(), "the ready line")
        return time.monotonic() - began

    def said(self) -> str:
        """Its messages so far. Ends the benchmark if it has died."""
        died = self.process.poll() is not None
        text = self.messages.read_text()
        if died:
            sys.exit(f"the engine has stopped:\n{text}")
        return text

    def log(self) -> str:
        files = sorted(self.folder.glob("*.log*"), reverse=True)
        return "".join(file.read_text() for file in files)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def cpu_s(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def peak_resident_mb(self) -> int:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) // 1024

    def live_heap_mb(self) -> float:
        """What the heap holds. The serial collector leaves garbage in three of four full collections."""
        command = ["jcmd", str(self.process.pid), "GC.class_histogram"]
        return min(int(subprocess.check_output(command).split()[-1]) for _ in range(4)) / 2**20

    def segments_mb(self, topic: str) -> list[float]:
        """The sizes of the files in which its own broker keeps a topic, oldest first."""
        segments = sorted((self.folder / "kafka").glob(f"{topic}-*/*.log"))
        return [segment.stat().st_size / 2**20 for segment in segments]

    def live_mb(self, topic: str) -> float:
        """The size of a compacted topic's latest record of each key."""
        sizes = {}
        command = ["kcat", "-b", self.server, "-C", "-q", "-e", "-t", topic, "-f", "%K %S\n%k"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as kcat:
            assert kcat.stdout
            while head := kcat.stdout.readline():
                key_size, value_size = map(int, head.split())
                sizes[kcat.stdout.read(key_size)] = key_size + value_size if value_size >= 0 else 0
        return sum(sizes.values()) / 2**20

    def events_sent(self) -> int:
        """How many events the spikes topic's one partition has had."""
        query = ["kcat", "-b", self.server, "-Q", "-t", f"{self.prefix}.spikes:0:-1"]
        while not (answer := subprocess.run(query, capture_output=True).stdout):
            self.said()
        return int(answer.split()[-1])

    def spawn(self, *words: str) -> subprocess.Popen[bytes]:
        """Starts another spiketau command against the same broker."""
        place = ["--bootstrap-server", self.server, "--topic-prefix", self.prefix]
        return started(subprocess.Popen([LAUNCHER, *words, *place], stderr=subprocess.PIPE))

    def send(self, lines: Sequence[str]) -> None:
        """Sends lines of KEY, a tab and the event, to the partitions that Java would choose."""
        subprocess.run(["kcat", "-b", self.server, "-P", "-t", f"{self.prefix}.spikes", "-K", "\t",
                        "-X", "enable.idempotence=true", "-X", "partitioner=murmur2",
                        "-X", "message.max.bytes=4000000"],
                       input="".join(line + "\n" for line in lines).encode(), check=True)

    def reader(self, topic: str, form: str, *flags: str) -> list[str]:
        """The command that prints a topic's committed records, up to the present."""
        return ["kcat", "-b", self.server, "-C", "-q", "-e", "-t", f"{self.prefix}.{topic}",
                "-f", form, "-X", "fetch.wait.max.ms=10", *flags]

    def read(self, topic: str, form: str = "%s", *flags: str) -> list[str]:
        output = subprocess.run(self.reader(topic, form + "\n", *flags), capture_output=True)
        return output.stdout.decode(errors="replace").splitlines()

    def reached_s(self, recording: str, last: int = 4) -> float:
        """The recording's latest committed window end, in each partition's last records (0: all)."""
        lines = self.read("windows", "%k\t%s", "-o", f"-{last}" if last else "beginning")
        own = [line.partition("\t")[2] for line in lines if line.startswith(recording + "\t")]
        return float(json.loads(own[-1])["end"]) if own else 0.0

    def await_end(self, recording: str, end_s: float, last: int = 4) -> None:
        def reached() -> bool:
            self.said()
            return self.reached_s(recording, last) >= end_s
        wait_until(reached, f"{recording} to reach {end_s} s", 3600, 1)

    def digest(self, topic: str) -> dict[str, tuple[int, str]]:
        """For each recording, how many records the topic holds and a hash of their bytes.

        `take` is left out: it is an offset, and so depends on what else was sent.
        """
        counts: dict[str, int] = defaultdict(int)
        hashes: dict[str, Any] = defaultdict(hashlib.sha256)
        with subprocess.Popen(self.reader(topic, "%k %S\n%s"), stdout=subprocess.PIPE) as kcat:
            assert kcat.stdout
            while head := kcat.stdout.readline():
                key, _, size = head.decode().rpartition(" ")
                counts[key] += 1
                hashes[key].update(re.sub(rb'"take":\d+', b"", kcat.stdout.read(int(size)), count=1))
        return {key: (counts[key], hashes[key].hexdigest()) for key in counts}


class Arrivals:
    """When each recording's records of a topic became readable as committed."""

    def __init__(self, engine: Engine, topic: str) -> None:
        self.times: dict[str, list[float]] = defaultdict(list)
        command = [word for word in engine.reader(topic, "%k\n", "-u") if word != "-e"]
        self.kcat = started(subprocess.Popen(command, stdout=subprocess.PIPE,
                                             stderr=subprocess.DEVNULL))
        threading.Thread(target=self.follow, daemon=True).start()

    def __enter__(self) -> Arrivals:
        return self

    def __exit__(self, *failure: object) -> None:
        self.kcat.kill()

    def follow(self) -> None:
        for line in self.kcat.stdout or ():
            self.times[line.decode().rstrip("\n")].append(time.monotonic())

    def longest_pauses_s(self, since: float, recordings: Iterable[str]) -> list[float]:
        """Each live recording's longest pause, once 25 s have passed and all are going on."""
        series = [self.times[name] for name in recordings]
        wait_until(lambda: all(times and times[-1] > since + 25 for times in series), "results")
        return [max(later - earlier for earlier, later in zip(times, times[1:]) if later > since)
                for times in series]


def verdict(name: str, figure: str, holds: bool) -> bool:
    print(f"{'ok  ' if holds else 'MISS'}  {name}: {figure}", flush=True)
    return holds
