"""What a case declares, and the files through which instances and answers travel."""

import importlib
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.sparse

Arrays = dict[str, object]
#: For a peer that runs adelie. That environment has only NumPy, SciPy and scikit-learn beside it.
ADELIE_PYTHON = os.environ.get("ADELIE_PYTHON", sys.executable)


@dataclass(frozen=True)
class Score:
    objective: float
    #: By how much the constraint is missed, relative to its bound.
    violation: float = 0.0
    nonzeros: int | None = None


@dataclass(frozen=True)
class Peer:
    name: str
    #: Takes the instance and one of `settings`, does what is not to be timed, and returns the function to time.
    prepare: Callable[..., Callable[[], Arrays]] | None
    #: The wanted ratio of the peer's time to ours. None for a peer that is there for its objective alone.
    target: float | None
    #: All are tried on the first instance; the fastest accurate one is then used on each instance where it is accurate.
    settings: Sequence[dict] = ({},)
    #: A slow peer gets no warm-up, which would not show.
    slow: bool = False
    #: Replaces the case's rule, where less is asked of the peer than of us.
    accurate: Callable[[Score, Score], bool] | None = None
    python: str = sys.executable
    #: In place of `prepare`, where the yardstick is another call of ours: its key in the TypeScript file.
    ours: str | None = None


@dataclass(frozen=True)
class Case:
    #: The key of our side in the TypeScript file of the same name.
    name: str
    title: str
    instance: Callable[[np.random.Generator], Arrays]
    #: The one checker of every answer. It uses no solver's own report.
    score: Callable[[Arrays, Arrays], Score]
    #: Whether the first score is accurate enough, beside the second: the lowest feasible objective that anyone reached.
    accurate: Callable[[Score, Score], bool]
    peers: Sequence[Peer]
    instances: int = 3
    #: For the objective to count as the lowest.
    feasible: float = 1e-6
    #: Whether the goal is against the fastest accurate peer alone.
    fastest_only: bool = False


def cases_of(group: str) -> Sequence[Case]:
    return importlib.import_module(f"cases.{group}").CASES


def save(folder: Path, arrays: Arrays) -> None:
    folder.mkdir()
    for name, value in arrays.items():
        if scipy.sparse.issparse(value):
            scipy.sparse.save_npz(folder / name, value.tocsc(), compressed=False)
        else:
            np.save(folder / name, np.asarray(value, dtype=float, order="C"))


def load(folder: Path) -> Arrays:
    def read(path: Path) -> object:
        return scipy.sparse.load_npz(path) if path.suffix == ".npz" else np.load(path)[()]

    return {path.stem: read(path) for path in folder.iterdir()}
