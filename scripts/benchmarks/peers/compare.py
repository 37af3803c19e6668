"""Races quasinorm against the peers: compare.py GROUP OUTPUT_FOLDER [CASE_FILTER…] -- COMMAND_OF_OUR_SIDE…"""

import json
import sys
import tempfile
import time
from dataclasses import asdict
from pathlib import Path
from statistics import median

import numpy as np
from threadpoolctl import threadpool_info

from contender import Contender
from harness import Case, Score, cases_of, load, save

ROUNDS = 3
WARM_UP_SECONDS = 1.5
#: A peer that takes longer is timed once.
LONG_SECONDS = 60
OURS = "quasinorm"


class Race:
    def __init__(self, case: Case, group: str, our_command: list[str], scratch: Path):
        self.case, self.scratch = case, scratch
        peer_command = [str(Path(__file__).with_name("peer.py")), group, case.name]
        self.sides = {OURS: Contender([*our_command, case.name], scratch)}
        for peer in case.peers:
            command = [*our_command, peer.ours] if peer.ours else [peer.python, *peer_command, peer.name]
            self.sides[peer.name] = Contender(command, scratch)
        self.settings = {OURS: [{}]} | {peer.name: list(peer.settings) for peer in case.peers}
        self.warmed = [OURS, *(peer.name for peer in case.peers if not peer.slow)]
        self.results = {name: [] for name in self.sides}

    def attempt(self, name: str, settings: dict) -> dict:
        seconds, answer = self.sides[name].solve(self.folder, settings)
        score = self.case.score(self.instance, answer)
        if score.violation <= self.case.feasible and score.objective < self.best.objective:
            self.best = score
        return {"seconds": seconds, "score": score, "settings": settings, "side": name}

    def is_accurate(self, attempt: dict) -> bool:
        own_rule = next((peer.accurate for peer in self.case.peers if peer.name == attempt["side"]), None)
        return bool((own_rule or self.case.accurate)(attempt["score"], self.best))

    def choose(self, name: str, tried: list[dict]) -> dict:
        """The fastest accurate attempt, with further settings tried if there is none; failing that, the nearest."""
        for settings in self.settings[name][len(tried) :]:
            if any(map(self.is_accurate, tried)):
                break
            tried.append(self.attempt(name, settings))
        accurate = list(filter(self.is_accurate, tried))
        if accurate:
            return min(accurate, key=lambda attempt: attempt["seconds"])
        return min(tried, key=lambda attempt: (max(attempt["score"].violation, self.case.feasible), attempt["score"].objective))

    def run_instance(self, seed: int) -> None:
        self.folder = self.scratch / f"instance-{seed}"
        save(self.folder, self.case.instance(np.random.default_rng(seed)))
        self.instance, self.best = load(self.folder), Score(np.inf)
        first = seed == 1
        for name in self.warmed if first else ():
            start = time.perf_counter()
            while time.perf_counter() - start < WARM_UP_SECONDS:
                self.sides[name].solve(self.folder, self.settings[name][0])
        tried = {name: [self.attempt(name, each) for each in grid[: None if first else 1]] for name, grid in self.settings.items()}
        for name in self.sides if first else ():
            tried[name].sort(key=lambda attempt: (not self.is_accurate(attempt), attempt["seconds"]))
            self.settings[name] = [attempt["settings"] for attempt in tried[name]]
        chosen = {name: self.choose(name, tried[name]) for name in self.sides}
        repeated = [name for name in self.sides if name == OURS or chosen[name]["seconds"] < LONG_SECONDS]
        times = {name: [] if name in repeated else [chosen[name]["seconds"]] * ROUNDS for name in self.sides}
        for _ in range(ROUNDS):
            for name in repeated:
                times[name].append(self.sides[name].solve(self.folder, chosen[name]["settings"])[0])
        for name, attempt in chosen.items():
            verdict = {"seconds": median(times[name]), "rounds": times[name], "accurate": self.is_accurate(attempt), "settings": attempt["settings"]}
            self.results[name].append(asdict(attempt["score"]) | verdict)

    def finish(self) -> list[dict]:
        targets = {peer.name: peer.target for peer in self.case.peers}
        rows = []
        for name, results in self.results.items():
            pairs = list(zip(results, self.results[OURS]))
            ratio = median(theirs["seconds"] / ours["seconds"] for theirs, ours in pairs)
            by_round = [their_time / our_time for theirs, ours in pairs for their_time, our_time in zip(theirs["rounds"], ours["rounds"])]
            speed_up = {"ratio": ratio, "least": min(by_round), "most": max(by_round), "target": targets.get(name)}
            rows.append({"solver": name, **speed_up, "peakMiB": self.sides[name].peak_mib(), "instances": results})
            self.sides[name].close()
        return rows


def speed_ups(case: Case, rows: list[dict]) -> list[dict]:
    """What the chart shows of a case."""
    rivals = [row for row in rows if row["target"] is not None]
    if case.fastest_only:
        rivals = [min(rivals, key=lambda row: (sum(not result["accurate"] for result in row["instances"]), row["ratio"]))]
    return [{"work": case.title, "peer": row["solver"], **{key: row[key] for key in ("ratio", "least", "most", "target")}} for row in rivals]


def describe(row: dict) -> str:
    results = row["instances"]
    middle = {key: median(result[key] or 0 for result in results) for key in ("seconds", "objective", "nonzeros")}
    parts = [f"{1000 * middle['seconds']:.4g} ms", f"objective {middle['objective']:.8g}"]
    parts.append(f"violation {max(result['violation'] for result in results):.0e}")
    if results[0]["nonzeros"] is not None:
        parts.append(f"nonzeros {middle['nonzeros']:g}")
    parts += [f"accurate {sum(result['accurate'] for result in results)}/{len(results)}", f"peak {row['peakMiB']} MiB"]
    if row["target"] is not None:
        verdict = "met" if row["ratio"] >= row["target"] else "MISSED"
        parts.append(f"{row['ratio']:.3g} ({row['least']:.3g} to {row['most']:.3g}) times our time (target {row['target']:.3g}: {verdict}) {results[0]['settings'] or ''}")
    return f"  {row['solver']}: {', '.join(parts)}"


def main() -> None:
    split = sys.argv.index("--")
    group, output, *filters = sys.argv[1:split]
    kernels = sorted({library["architecture"] for library in threadpool_info() if "architecture" in library})
    cases = [case for case in cases_of(group) if not filters or any(wanted in case.name for wanted in filters)]
    if not cases:
        raise SystemExit(f"No case matches. Those of {group} are: {', '.join(case.name for case in cases_of(group))}")
    all_accurate = True
    for case in cases:
        print(f"{case.title} ({group}:{case.name})", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            race = Race(case, group, sys.argv[split + 1 :], Path(scratch))
            for seed in range(1, case.instances + 1):
                race.run_instance(seed)
            rows = race.finish()
        print("\n".join(map(describe, rows)), flush=True)
        all_accurate &= all(result["accurate"] for result in rows[0]["instances"])
        record = {"title": case.title, "openblas": kernels, "solvers": rows, "speedUps": speed_ups(case, rows)}
        (Path(output) / f"{group}-{case.name}.json").write_text(json.dumps(record, indent=1, default=float))
    if not all_accurate:
        raise SystemExit("An answer of ours was not accurate.")


if __name__ == "__main__":
    main()
