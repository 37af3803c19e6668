"""What the benchmarks on real data share: NAME.py [FILTER…] -- COMMAND_OF_OUR_SIDE…"""

import json
import os
import subprocess
import sys
from pathlib import Path


def filters() -> list[str]:
    return sys.argv[1 : sys.argv.index("--")]


def outside_data(name: str) -> Path | None:
    """A file that no registry serves, from the folder that QUASINORM_BENCH_DATA names. Its absence is printed."""
    folder = os.environ.get("QUASINORM_BENCH_DATA")
    if folder and (Path(folder) / name).exists():
        return Path(folder) / name
    print(f"skipped: {name} is not in the folder that QUASINORM_BENCH_DATA names", flush=True)
    return None


class OurSide:
    """The library in a process of its own, which answers each line of JSON with one."""

    def __init__(self):
        command = sys.argv[sys.argv.index("--") + 1 :]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, **request) -> dict:
        print(json.dumps(request), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def close(self) -> None:
        self.process.communicate()
