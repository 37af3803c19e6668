import json
import shutil
import subprocess
from pathlib import Path

from harness import Arrays, load


class Contender:
    """A solver's process, which lasts for a case so that what it has compiled stays compiled."""

    def __init__(self, command: list[str], scratch: Path):
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.answer = scratch / f"answer-{self.process.pid}"

    def solve(self, instance: Path, settings: dict) -> tuple[float, Arrays]:
        request = {"instance": str(instance), "answer": str(self.answer), "settings": settings}
        print(json.dumps(request), file=self.process.stdin, flush=True)
        reply = self.process.stdout.readline()
        if not reply:
            raise SystemExit(f"{' '.join(self.process.args)} failed; see above.")
        answer = load(self.answer)
        shutil.rmtree(self.answer)
        return json.loads(reply)["seconds"], answer

    def peak_mib(self) -> int | None:
        """On Linux only. Unlike getrusage, this does not count the memory of the parent."""
        status = Path(f"/proc/{self.process.pid}/status")
        lines = status.read_text().splitlines() if status.exists() else []
        return next((int(line.split()[1]) // 1024 for line in lines if line.startswith("VmHWM")), None)

    def close(self) -> None:
        self.process.stdin.close()
        self.process.wait()
