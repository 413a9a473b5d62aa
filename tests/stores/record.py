#!/usr/bin/env python3
"""Runs a released program on each FOLDER/*/site.yaml, and saves the stores that it leaves as SQL.

    tests/stores/record.py PROGRAM FOLDER

tests/end_to_end/test_upgrade.py opens them with today's program. Record a new folder for each new
store format. Never record an existing folder with a later program, since its stores stand for what
users of that release have on their disks.
"""

import json
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from typing import Any

# The arguments of `evenkeel set` for the cases that take updates.
UPDATES = {
    "updated": [
        ["grid", "import_price=[2,1,4]", "max_import=25"],
        ["home", "demand=[5,3,6]", "--id", "forecast-1"],
        ["cell", "initial=3"],
        ["van", "energy=7"],
        ["diesel", "max=3", "cost.linear=0.5"],
        ["--total", "[1,1,2]"],
    ],
    "rolled": [["grid", "import_price=7"]],
}


def serve(program: str, case: Path, state: Path) -> dict[str, Any]:
    """Runs the case until its plan is certified, and returns the cluster's last status."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    flags = ["--state", str(state), "--processes", "1", "--serve", "--listen", address]
    flags += ["--speed", "1800"] if case.name == "rolled" else []

    def call(*words: str) -> Any:
        command = [program, *words, "--coordinator", address, "--json"]
        return json.loads(subprocess.check_output(command).splitlines()[-1])

    with subprocess.Popen([program, "run", case / "site.yaml", *flags]) as cluster:
        try:
            call("status", "--wait", "60")
            for update in UPDATES.get(case.name, []):
                call("set", *update, "--wait", "60")
            if case.name == "rolled":
                time.sleep(5)
            status: dict[str, Any] = call("status", "--wait", "60")
            return status
        finally:
            cluster.send_signal(signal.SIGINT)


def dump(path: Path) -> str:
    with closing(sqlite3.connect(path)) as store:
        pragmas = [
            f"PRAGMA {name} = {store.execute(f'PRAGMA {name}').fetchone()[0]};"
            for name in ("application_id", "user_version", "journal_mode")
        ]
        return "\n".join([*pragmas, *store.iterdump()]) + "\n"


def main() -> None:
    program, folder = sys.argv[1:]
    for site in sorted(Path(folder).glob("*/site.yaml")):
        with tempfile.TemporaryDirectory() as state:
            status = serve(program, site.parent, Path(state))
            for store in Path(state).glob("stores/*/store.db"):
                site.with_name(store.parent.name + ".sql").write_text(dump(store))
        site.with_name("status.json").write_text(json.dumps(status) + "\n")


if __name__ == "__main__":
    main()
