#!/usr/bin/env python3
"""How many times real time `spiketau run` manages, with its own broker and default settings.

    bench/throughput.py [bins] [spikes] [batches] [large] [lags] [length] [units] [rigs]     default: all

Each case starts a new engine, and `simulate` shares the machine with it. The time runs from the
first event's Kafka timestamp to the last window's. It needs Linux and kcat.
"""
from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path

from harness import Engine, run_cases, verdict


def timed(engine: Engine, name: str, units: int, shape: str, seconds: int) -> float:
    """Sends one recording as fast as Kafka takes it, and gives the seconds that it took."""
    first = engine.events_sent()
    with engine.spawn("simulate", "--recording", name, "--units", str(units), "--events", shape,
                      "--duration", f"{seconds}s", "--speed", "max"):
        engine.await_end(name, seconds)
    began_ms = int(engine.read("spikes", "%T", "-o", str(first), "-c", "1")[0])
    return (int(engine.read("windows", "%T", "-o", "-4")[-1]) - began_ms) / 1000


def speed(folder: Path, units: int, shape: str, seconds: int, target: int, heap: str = "",
          flags: tuple[str, ...] = ()) -> bool:
    with Engine(folder, *flags, heap=heap) as engine:
        factor = seconds / timed(engine, "rig", units, shape, seconds)
        return verdict(
            f"{units:,} units at 5 Hz as {shape}, {seconds} s {' '.join(flags)}".strip(),
            f"{factor:.1f} times real time (target {target}); ready in {engine.ready_s:.1f} s,"
            f" {engine.peak_resident_mb()} MB resident, {engine.live_heap_mb():.0f} MB live heap",
            factor >= target and not engine.read("rejected"))


def growth(folder: Path, units: int, seconds: int, work: int) -> bool:
    """Against 300 s of 1,000 units on a warm engine. The pairs of all its windows are `work` times as many."""
    with Engine(folder, heap="1g") as engine:
        timed(engine, "warm-up", 1000, "bins", 600)
        usual_s, usual_mb = timed(engine, "usual", 1000, "bins", 300), engine.live_heap_mb()
        large_s, large_mb = timed(engine, "large", units, "bins", seconds), engine.live_heap_mb()
        # The engine keeps both takes. A pair may take 4 bytes, and the rest wavers by a few MB.
        allowed_mb = 4 * units * (units - 1) / 2 / 2**20 + 20
        return verdict(
            f"{seconds:,} s of {units:,} units against 300 s of 1,000",
            f"{large_s:.2f} s / {usual_s:.2f} s = {large_s / usual_s:.1f}, for {work} times the work;"
            f" live heap {large_mb:.0f} MB against {usual_mb:.0f}",
            large_s / usual_s <= 1.1 * work and large_mb - usual_mb <= allowed_mb)


def rigs(folder: Path, count: int = 5, seconds: int = 30) -> bool:
    """What one live rig costs, for sizing a cluster. The processor time includes the broker's."""
    with Engine(folder) as engine:
        timed(engine, "warm-up", 1000, "batches", 600)
        topics = ("spikes", "windows", "pairs", "matrices")
        heap_mb = engine.live_heap_mb()
        stored = [sum(engine.segments_mb(f"spiketau.{topic}")) for topic in topics]
        senders = [engine.spawn("simulate", "--recording", f"rig-{rig}", "--units", "1000",
                                "--seed", str(rig), "--duration", f"{seconds}s")
                   for rig in range(count)]
        time.sleep(seconds / 2)
        cpu_s = engine.cpu_s()
        time.sleep(seconds / 3)
        cores = (engine.cpu_s() - cpu_s) / (seconds / 3)
        failed = [sender.wait() for sender in senders]
        time.sleep(1)
        windows = sum(key.startswith("rig-") for key in engine.read("windows", "%k"))
        now = [sum(engine.segments_mb(f"spiketau.{topic}")) for topic in topics]
        rates = ", ".join(f"{topic} {(after - before) / count / seconds * 3600:.0f}"
                          for topic, before, after in zip(topics, stored, now))
        each_mb = (engine.live_heap_mb() - heap_mb) / count
        return verdict(
            f"{count} live rigs of 1,000 units",
            f"{cores:.2f} cores in all; each {each_mb:.1f} MB of heap, and MB an hour: {rates}",
            not any(failed) and windows == count * seconds * 10)


CASES: dict[str, Callable[[Path], bool]] = {
    "bins": lambda folder: speed(folder, 1000, "bins", 1200, 50),
    "spikes": lambda folder: speed(folder, 1000, "spikes", 600, 20),
    "batches": lambda folder: speed(folder, 1000, "batches", 1200, 20),
    "large": lambda folder: speed(folder, 10_000, "bins", 60, 8, heap="1g"),
    "lags": lambda folder: speed(folder, 1000, "batches", 180, 5,
                                 flags=("--bin", "2ms", "--max-lag", "10ms", "--jitter", "20ms")),
    "length": lambda folder: growth(folder, 1000, 3000, 10),
    "units": lambda folder: growth(folder, 10_000, 300, 100),
    "rigs": rigs,
}


if __name__ == "__main__":
    run_cases(CASES, __doc__)
