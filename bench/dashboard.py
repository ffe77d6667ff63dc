#!/usr/bin/env python3
"""What the dashboard delivers and what it costs: bench/dashboard.py [CASE...]

  frames-1000, frames-10000   how often a page in headless Chromium redraws
  ten-pages                   the engine's time a hop with no page and with ten
  download                    matrix.npy of 16,384 units from a 1 GB heap, and how long it holds up events

It needs chromium and chromedriver.
"""
from __future__ import annotations

import http.client
import json
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any
from urllib.parse import urlencode

from harness import Engine, Json, free_port, run_cases, started, verdict, wait_until

FRAME_S = 0.1
COUNT_CHANGES = """
const [ms, done] = arguments;
const shown = [() => document.querySelector("#matrix").dataset.endBin,
               () => document.querySelector("#clock").textContent];
const seen = shown.map(() => new Set());
const end = performance.now() + ms;
const look = () => {
  shown.forEach((read, at) => seen[at].add(read()));
  if (performance.now() < end) requestAnimationFrame(look);
  else done(seen.map((values) => (values.size - 1) / (ms / 1000)));
};
look();
"""


class Server:
    """One connection to a loopback port."""

    def __init__(self, port: int) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port)

    def open(self, path: str, method: str = "GET", body: Json | None = None) -> http.client.HTTPResponse:
        self.connection.request(method, path, None if body is None else json.dumps(body))
        return self.connection.getresponse()

    def get(self, path: str, **query: object) -> bytes:
        return self.open(f"{path}?{urlencode(query)}").read()

    def post(self, path: str, body: Json) -> Any:
        return json.load(self.open(path, "POST", body))

    def metric(self, name: str) -> float:
        lines = self.get("/metrics").decode().splitlines()
        return next(float(line.split()[1]) for line in lines if line.startswith(f"spiketau_{name} "))


def port_of(engine: Engine) -> int:
    return int(engine.command[engine.command.index("--http-port") + 1])


def simulate(engine: Engine, units: int, *flags: str) -> None:
    engine.spawn("simulate", "--units", str(units), "--recording", "rig", *flags)
    wait_until(lambda: Server(port_of(engine)).open("/api/recordings/rig").status == 200, "a window")


@contextmanager
def chromium() -> Iterator[Callable[[str, Json], Any]]:
    """Gives a function that sends one WebDriver command."""
    port = free_port()
    started(subprocess.Popen(["chromedriver", f"--port={port}"], stdout=subprocess.DEVNULL))
    time.sleep(1)
    flags = ["--headless=new", "--no-sandbox", "--disable-gpu", "--window-size=1440,930", "--no-proxy-server",
             "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    wish = {"capabilities": {"alwaysMatch": {"goog:chromeOptions": {"args": flags}}}}
    session = "/session/" + Server(port).post("/session", wish)["value"]["sessionId"]
    try:
        yield lambda command, body: Server(port).post(session + command, body)["value"]
    finally:
        Server(port).open(session, "DELETE")


def frames(units: int, least_hz: float, folder: Path) -> bool:
    with Engine(folder, heap="1g") as engine, chromium() as browser:
        simulate(engine, units)
        browser("/url", {"url": f"http://127.0.0.1:{port_of(engine)}/"})
        time.sleep(15)
        matrix_hz, rest_hz = browser("/execute/async", {"script": COUNT_CHANGES, "args": [10_000]})
        lag_ms = 1000 * Server(port_of(engine)).metric("lag_seconds")
    figure = f"heat map {matrix_hz:.1f}/s, raster and charts {rest_hz:.1f}/s, engine's lag {lag_ms:.0f} ms"
    return verdict(f"a page of {units} units", figure, matrix_hz >= least_hz and rest_hz >= 5)


def ask_for_news(server: Server, pair: Json, cursor: Json) -> None:
    news = json.loads(server.get("/dashboard/news", recording="rig", **pair, **cursor))["news"]
    cursor.update(epoch=news["epoch"], after=news["serial"], pairAfter=news["pair"]["serial"])


def ask_for_tile(server: Server, known: Json) -> None:
    if body := server.get("/dashboard/tile", recording="rig", **known):
        tile, layout = (json.loads(line) for line in body.split(b"\n", 2)[:2])
        known.update(tile=tile["id"], layout=layout["id"] if layout else known["layout"])


@contextmanager
def pages(port: int, count: int) -> Iterator[None]:
    """Makes the requests of so many pages, each with a pair of its own, and draws nothing."""
    closed = threading.Event()

    def repeat(ask: Callable[[], None], delay_s: float) -> None:
        while not closed.wait(delay_s):
            began = time.monotonic()
            ask()
            delay_s = max(0.0, began + FRAME_S - time.monotonic())

    asks = [ask for page in range(count)
            for ask in (partial(ask_for_news, Server(port), {"x": page, "y": page + 20}, {}),
                        partial(ask_for_tile, Server(port), {}))]
    threads = [threading.Thread(target=repeat, args=(ask, FRAME_S * at / len(asks))) for at, ask in enumerate(asks)]
    for thread in threads:
        thread.start()
    try:
        yield
        assert all(thread.is_alive() for thread in threads), "a page has failed"
    finally:
        closed.set()
        for thread in threads:
            thread.join()


def ten_pages(folder: Path) -> bool:
    """Takes turns with and without, so that warming up favours neither."""
    with Engine(folder, heap="1g") as engine:
        port = port_of(engine)

        def reading() -> list[float]:
            server = Server(port)
            return [server.metric("hop_seconds_sum"), server.metric("hop_seconds_count"), engine.cpu_s()]

        engine.spawn("simulate", "--units", "1000", "--recording", "warm-up", "--duration", "5min", "--speed", "max")
        simulate(engine, 1000)
        with pages(port, 10):
            wait_until(lambda: b'"endBin":30000,' in Server(port).get("/api/recordings/warm-up"), "the warm-up")
            time.sleep(25)
        hop_ms: dict[int, list[float]] = {0: [], 10: []}
        cores: dict[int, list[float]] = {0: [], 10: []}
        for count in (0, 10, 10, 0) * 3:
            with pages(port, count):
                time.sleep(0.5)
                before = reading()
                time.sleep(4)
                spent_s, hops, cpu_s = (now - then for now, then in zip(reading(), before))
            hop_ms[count].append(1000 * spent_s / hops)
            cores[count].append(cpu_s / (hops * FRAME_S))
    for count, turns in hop_ms.items():
        print(f"      {count:2} pages, ms a hop in each turn:", *(f"{turn:.2f}" for turn in turns))
    without, watched = median(hop_ms[0]), median(hop_ms[10])
    figure = (f"{without:.2f} ms a hop with none, {watched:.2f} ms with ten ({watched / without - 1:+.0%});"
              f" the process takes {median(cores[0]):.2f} and {median(cores[10]):.2f} cores")
    return verdict("pages of 1000 units", figure, watched < 1.2 * without)


def longest_wait_s(server: Server, busy: Callable[[], bool]) -> float:
    """Posts events that change nothing, and times each until the engine has dealt with it."""
    longest_s = 0.0
    while busy():
        began, events = time.monotonic(), server.metric("events_total")
        server.post("/api/recordings/rig/spikes", {"close": {}})
        wait_until(lambda: server.metric("events_total") > events, "an event", every_s=0.005)
        longest_s = max(longest_s, time.monotonic() - began)
    return longest_s


def download(folder: Path) -> bool:
    units = 16_384
    with Engine(folder, "--matrix-every", "never", heap="1g") as engine, ThreadPoolExecutor() as pool:
        simulate(engine, units, "--duration", "1s")
        engine.await_end("rig", 1)
        server = Server(port_of(engine))
        warm_at = time.monotonic() + 3
        longest_wait_s(server, lambda: time.monotonic() < warm_at)
        began = time.monotonic()
        answer = pool.submit(Server(port_of(engine)).open, "/api/recordings/rig/matrix.npy")
        waited_s = longest_wait_s(server, lambda: not answer.done())
        size = sum(len(part) for part in iter(partial(answer.result().read, 1 << 20), b""))
        figure = f"{size / 2**30:.1f} GB in {time.monotonic() - began:.1f} s; an event waits up to {waited_s:.2f} s"
    return verdict(f"matrix.npy of {units} units", figure, size > 8 * units**2)


if __name__ == "__main__":
    run_cases({"frames-1000": partial(frames, 1000, 5), "frames-10000": partial(frames, 10_000, 4),
               "ten-pages": ten_pages, "download": download}, __doc__ or "")
