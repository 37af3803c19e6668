"""Completion at equal error. The objective is the relative error on the whole matrix."""

import numpy as np

from harness import Case, Peer, Score

SIZE, RANK, SIGMA = 1000, 10, 0.1
#: The error that both must reach. Least squares at the true rank has about 0.016.
ERROR = 0.03


def instance(random):
    truth = random.normal(size=(SIZE, RANK)) @ random.normal(size=(RANK, SIZE))
    seen = random.uniform(size=truth.shape) < 0.1
    noise = SIGMA * random.normal(size=truth.shape)
    return {"truth": truth, "M": np.where(seen, truth + noise, np.nan), "epsilon": np.linalg.norm(noise[seen])}


def score(instance, answer) -> Score:
    return Score(np.linalg.norm(answer["matrix"] - instance["truth"]) / np.linalg.norm(instance["truth"]))


def soft_impute(instance, shrinkages, iterations, threshold):
    """Its best case: it is told the rank, which makes its SVD a partial one, and is warm-started along `shrinkages`."""
    from fancyimpute import SoftImpute

    missing = np.isnan(instance["M"])

    def solve():
        np.random.seed(0)
        X = np.nan_to_num(instance["M"])
        for shrinkage in shrinkages:
            solver = SoftImpute(shrinkage, threshold, iterations, max_rank=RANK, verbose=False)
            X = solver.solve(X, missing)
        return {"matrix": X}

    return solve


SETTINGS = [
    {"shrinkages": shrinkages, "iterations": iterations, "threshold": 1e-5}
    for shrinkages in ([1e-3], [1.0])
    for iterations in (50, 60, 70, 85, 120)
] + [{"shrinkages": [20.0, 5.0, 1e-3], "iterations": iterations, "threshold": 1e-5} for iterations in (25, 40)]

CASES = [
    Case(
        "rank-10",
        "Completion, 1000 × 1000 of rank 10, from 10% of the entries",
        instance,
        score,
        lambda score, _: score.objective <= ERROR,
        [Peer("SoftImpute", soft_impute, 10, SETTINGS, slow=True)],
    )
]
