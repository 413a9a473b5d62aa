#!/usr/bin/env python3
"""Attaches a battery to its agent: follows the setpoints, and reports the measured charge.

    evenkeel run examples/microgrid.yaml --serve --speed 1440 --listen 127.0.0.1:7400 &
    examples/python/battery.py battery

For a real battery, replace SimulatedBattery with calls to your inverter.
"""

import argparse
import contextlib
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
from evenkeel_client import Client, Schedule

CONTROL_SECONDS = 0.05


class SimulatedBattery:
    """A battery that is less efficient than its agent assumes, so that measurements matter."""

    CAPACITY, EFFICIENCY = 30.0, 0.92

    def __init__(self, charge: float, speed: float):
        self.charge, self.speed = charge, speed
        self.power, self.since = 0.0, time.monotonic()

    def set_power(self, power: float) -> None:
        """Accounts for the time at the old power, and sets a new one. Positive power discharges."""
        now = time.monotonic()
        hours = (now - self.since) * self.speed / 3600
        loss = 1 / self.EFFICIENCY if self.power > 0 else self.EFFICIENCY
        self.charge = min(max(self.charge - self.power * hours * loss, 0), self.CAPACITY)
        self.power, self.since = power, now

    def read_charge(self) -> float:
        return self.charge


class Driver:
    """Connects one battery to its agent. `listen`, `report` and `control` each run on a thread.

    Only `control` sets the power. It never waits for the network, so the battery follows its last
    setpoint, and then its fallback, while the cluster is unreachable.
    """

    def __init__(self, client: Client, name: str, battery: SimulatedBattery):
        self.client, self.name, self.battery = client, name, battery
        self.schedule: Schedule | None = None

    def listen(self) -> None:
        for schedule in self.client.watch(self.name):
            self.schedule = schedule

    def report(self, seconds: float) -> None:
        while not self.client.closed.wait(seconds):
            charge = self.battery.read_charge()
            try:
                # A patience of 0 means no retries, since a fresh measurement follows soon.
                self.client.update(0, agent={"name": self.name, "battery": {"initial": charge}})
                print(f"power {self.battery.power:6.2f}  charge {charge:5.2f}", flush=True)
            except grpc.RpcError as error:
                print(f"not reported: {error.details()}", file=sys.stderr)

    def control(self, over: threading.Event) -> None:
        while not over.wait(CONTROL_SECONDS):
            power = self.schedule.at(time.monotonic()) if self.schedule else None
            self.battery.set_power(power or 0.0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help="the battery's agent")
    parser.add_argument("--coordinator", default="127.0.0.1:7400")
    parser.add_argument("--agent", help="HOST:PORT of the agent's process, to call that instead")
    parser.add_argument("--tls", type=Path, help="the agent's folder from `evenkeel certs`")
    parser.add_argument("--charge", type=float, default=10, help="at the start")
    parser.add_argument("--every", type=float, default=1, help="seconds between measurements")
    options = parser.parse_args()

    address = options.agent or options.coordinator
    client = Client(address, agent_process=bool(options.agent), tls=options.tls)
    battery = SimulatedBattery(options.charge, client.horizon().speed or 1)
    driver = Driver(client, options.name, battery)
    over = threading.Event()
    with ThreadPoolExecutor() as pool, client:
        tasks = [pool.submit(driver.listen), pool.submit(driver.report, options.every)]
        for task in tasks:
            task.add_done_callback(lambda _: over.set())
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)
        with contextlib.suppress(KeyboardInterrupt):
            driver.control(over)
        battery.set_power(0)
        for task in tasks:
            if task.done():
                task.result()


if __name__ == "__main__":
    try:
        main()
    except grpc.RpcError as failure:
        sys.exit(f"battery.py: {failure.details()}")
