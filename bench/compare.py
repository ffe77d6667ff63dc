"""Times spiketau's JMH benchmarks and the peers in one run, and prints the table of ratios.

Needs NumPy 2, SciPy and Numba: NumPy 1 takes twice as long for a hop, which would flatter spiketau.
Knight's method joins where R has pcaPP (Debian: r-cran-pcapp).
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "target" / "bench"
SHARES = ("0.01", "0.05", "0.25")
Times = dict[str, float]


@dataclass(frozen=True)
class Machine:
    """A JDK, and the cores that it and the peers may use."""

    java_home: str | None
    threads: int

    def run(self, command: list[str], variables: dict[str, str] | None = None) -> str:
        environment = os.environ | {"OPENBLAS_NUM_THREADS": str(self.threads)} | (variables or {})
        for forced in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):  # Either would slow the peers.
            environment.pop(forced, None)
        if self.java_home:
            environment["JAVA_HOME"] = self.java_home
        cores = ",".join(map(str, sorted(os.sched_getaffinity(0))[:self.threads]))
        return subprocess.run(["taskset", "-c", cores, *command], env=environment, check=True,
                              stdout=subprocess.PIPE, text=True).stdout

    def java(self, *arguments: str) -> None:
        home = self.java_home or os.environ.get("JAVA_HOME")
        path = os.pathsep.join([str(BUILD / "classes"), str(BUILD / "test-classes"), (BUILD / "classpath").read_text()])
        # The launcher's collector.
        self.run([f"{home}/bin/java" if home else "java", "-XX:+UseSerialGC", "-Xmn48m", "-cp", path, *arguments])

    def jmh(self, benchmark: str, *parameters: str) -> float:
        """The mean time in ms. The peers are given their best."""
        result = BUILD / "result.json"
        # The JIT shares the one core, and takes up to 9 s over a hop.
        self.java("org.openjdk.jmh.Main", benchmark, "-f", "1", "-wi", "22", "-w", "500ms", "-i", "4", "-r", "500ms",
                  "-bm", "avgt", "-tu", "ms", "-foe", "true", "-rf", "json", "-rff", str(result),
                  *(f"-p={parameter}" for parameter in parameters))
        return float(json.loads(result.read_text())[0]["primaryMetric"]["score"])

    def peers(self, *arguments: str) -> Times:
        times: Times = json.loads(self.run([sys.executable, str(ROOT / "bench" / "peers.py"), *arguments]))
        return times

    def compute_ms(self, folder: Path) -> float:
        command = [str(ROOT / "bin" / "spiketau"), "compute", str(folder), "--window", "10s", "--hop", "100ms",
                   "--top", "20", "-o", str(folder.parent / "pairs.csv")]
        times = []
        for _ in range(2):
            start = time.perf_counter()
            self.run(command)
            times.append(1e3 * (time.perf_counter() - start))
        return min(times)


def build() -> None:
    subprocess.run(["mvn", "-B", "-q", "-Dquick", "-Pbench", "test-compile", "dependency:build-classpath"],
                   cwd=ROOT, check=True, stdout=sys.stderr)


def write_phy(folder: Path, seconds: int) -> Path:
    """1,000 units at 5 Hz."""
    random = np.random.default_rng(0)
    folder.mkdir()
    np.save(folder / "spike_times.npy", np.sort(random.integers(0, 30_000 * seconds, 5000 * seconds)))
    np.save(folder / "spike_clusters.npy", random.integers(0, 1000, 5000 * seconds, dtype=np.int32))
    (folder / "params.py").write_text("sample_rate = 30000.0\n")
    return folder


def figure(value: float) -> str:
    return f"{value:.3g}" if value < 100 else f"{value:,.0f}"


def print_row(work: str, ours_ms: float, peers: Times, target: int | None = None) -> None:
    name = min(peers, key=lambda peer: peers[peer])
    goal = f"{target}×" if target else ""
    print(f"| {work} | {figure(ours_ms)} | {name} | {figure(peers[name])} | {figure(peers[name] / ours_ms)}× |"
          f" {goal} |", flush=True)


def hop_rows(machine: Machine) -> None:
    for units, target in ((1000, 35), (10_000, 60)):
        ours = machine.jmh("Hop", f"input={units}")
        print_row(f"a hop, {units:,} units", ours, machine.peers("hop", str(units)), target)
        print_row("the same, against compiled code", ours, machine.peers("numba-hop", str(units)))


def all_pairs_rows(machine: Machine) -> None:
    for share, target in zip(SHARES, (10, 12, 5)):
        ours = machine.jmh("AllPairs", f"input={share}")
        print_row(f"every pair, {float(share):.0%} active", ours, machine.peers("pairs", share), target)
        if share == "0.05":
            print_row("the same, against compiled code", ours, machine.peers("numba-pairs", share))


def one_pair_rows(machine: Machine) -> None:
    ours, peers = machine.jmh("OnePair", "input=0.05"), machine.peers("pair", "0.05", "1000000")
    counting = {"NumPy, four counts": peers.pop("NumPy, four counts")}
    print_row("one pair", ours, peers, 200)
    print_row("the same, against the same method", ours, counting)


def compute_row(machine: Machine) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        short, long = (machine.compute_ms(write_phy(Path(scratch, str(seconds)), seconds)) for seconds in (600, 3600))
    print_row("each added hop of `compute`", (long - short) / 30_000, machine.peers("hop", "1000"), 25)


def recording_rows(machine: Machine, recording: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        bins = str(Path(scratch, "bins.txt"))
        machine.java("io.spiketau.bench.ExportBins", str(recording), bins)
        print_row(f"a hop, {recording.name}", machine.jmh("Hop", f"input={bins}"), machine.peers("hop", bins), 25)
        print_row(f"every pair, {recording.name}", machine.jmh("AllPairs", f"input={bins}"),
                  machine.peers("pairs", bins))


ROWS: dict[str, Callable[[Machine], None]] = {
    "hop": hop_rows, "pairs": all_pairs_rows, "pair": one_pair_rows, "compute": compute_row}


def curves(machine: Machine) -> dict[str, dict[int, Times]]:
    return {
        "bins": {bins: {"spiketau": machine.jmh("OnePair", "input=0.05", f"bins={bins}")}
                 | machine.peers("pair", "0.05", str(bins)) for bins in (10**3, 10**4, 10**5, 10**6, 10**7)},
        "units": {units: {"spiketau": machine.jmh("Hop", f"input={units}")} | machine.peers("hop", str(units))
                  for units in (30, 100, 300, 1000, 3000, 10_000)},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--java-home", help="the JDK to run on; default: JAVA_HOME, or the java on PATH")
    parser.add_argument("--threads", type=int, default=1, help="the cores for both sides; default: 1")
    parser.add_argument("--rows", nargs="*", choices=ROWS, default=ROWS, help="only these; default: all")
    parser.add_argument("--recording", type=Path, action="append", default=[], help="also time this file or folder")
    parser.add_argument("--curves", type=Path, help="in place of the table, write this JSON file for plot.py")
    options = parser.parse_args()
    if int(version("numpy").split(".")[0]) < 2:
        parser.error(f"this Python has NumPy {version('numpy')}; run it with one that has NumPy 2")
    print(", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba")), end="\n\n")
    build()
    machine = Machine(options.java_home, options.threads)
    if options.curves:
        options.curves.write_text(json.dumps(curves(machine)))
        return
    print("| work | spiketau, ms | peer | peer, ms | ratio | target |\n|---|---|---|---|---|---|")
    for rows in options.rows:
        ROWS[rows](machine)
    for recording in options.recording:
        recording_rows(machine, recording)


if __name__ == "__main__":
    main()
