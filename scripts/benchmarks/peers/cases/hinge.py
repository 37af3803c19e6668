"""The least ℓ1 norm, bias included, at a mean hinge loss of ε; and what p = ½ costs beside p = 1."""

from functools import partial

import numpy as np
from scipy import sparse

from datasets import correlated, madelon, spam_words
from harness import Case, Peer, Score


def instance(data, epsilon, random):
    X, y = data(random)
    return {"X": X, "y": y, "epsilon": epsilon}


def tall(rows, columns, random):
    X, y = correlated(random, rows, columns)
    return X, np.sign(y)


def sparseness(instance, answer) -> Score:
    """Σ|w|^½, with a free bias."""
    w = answer["w"].ravel()[:-1]
    return Score(np.sqrt(np.abs(w)).sum(), score(instance, answer).violation, int(np.count_nonzero(w)))


def score(instance, answer) -> Score:
    w = answer["w"].ravel()
    loss = np.maximum(0, 1 - instance["y"] * (instance["X"] @ w[:-1] + w[-1])).mean()
    return Score(np.abs(w).sum(), max(0, loss / instance["epsilon"] - 1), int(np.count_nonzero(np.abs(w) > 1e-9)))


def primal(A, allowance):
    """min Σ(u + v) with A(u − v) + ξ ≥ 1 and Σξ ≤ allowance, all unknowns nonnegative."""
    m, n = A.shape
    matrix = sparse.block_array([[A, -A, sparse.eye_array(m)], [None, None, np.ones((1, m))]], format="csc")
    lower, upper = np.r_[np.ones(m), -np.inf], np.r_[np.full(m, np.inf), allowance]
    return np.r_[np.ones(2 * n), np.zeros(m)], matrix, lower, upper, lambda found: np.subtract(*np.reshape(found.col_value[: 2 * n], (2, n)))


def dual(A, allowance):
    """max Σα − allowance·μ with |Aᵀα| ≤ 1 and 0 ≤ α ≤ μ. The weights are its multipliers."""
    m, n = A.shape
    matrix = sparse.block_array([[A.T, None], [sparse.eye_array(m), -np.ones((m, 1))]], format="csc")
    lower, upper = np.r_[-np.ones(n), np.full(m, -np.inf)], np.r_[np.ones(n), np.zeros(m)]
    return np.r_[-np.ones(m), allowance], matrix, lower, upper, lambda found: -np.array(found.row_dual[:n])


def highs(instance, form, **options):
    """Only the solve is timed, and not the building of the programme."""
    import highspy

    y = instance["y"]
    A = sparse.diags_array(y) @ sparse.hstack([instance["X"], np.ones((len(y), 1))])
    costs, matrix, lower, upper, weights = {"primal": primal, "dual": dual}[form](A, instance["epsilon"] * len(y))
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = costs, np.zeros(len(costs)), np.full(len(costs), np.inf)
    lp.row_lower_, lp.row_upper_ = lower, upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data

    def solve():
        solver = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refuses {name} = {value}")
        solver.passModel(lp)
        solver.run()
        return {"w": weights(solver.getSolution())}

    return solve


DUAL_SIMPLEX, PRIMAL_SIMPLEX = ({"solver": "simplex", "simplex_strategy": strategy} for strategy in (1, 4))
INTERIOR = {"solver": "ipm", "run_crossover": "off"}
UNSCALED = {"simplex_scale_strategy": 0}
# The other pairings of form and simplex method, and Devex weights, are slower, mostly several times.
METHODS = [
    {"form": "primal", **DUAL_SIMPLEX},
    {"form": "primal", **DUAL_SIMPLEX, **UNSCALED},
    {"form": "dual", **PRIMAL_SIMPLEX},
    {"form": "dual", **PRIMAL_SIMPLEX, **UNSCALED},
    {"form": "primal", **INTERIOR},
    {"form": "dual", **INTERIOR},
]
SETTINGS = [{**method, "presolve": presolve} for presolve in ("off", "on") for method in METHODS]

CASES = [
    Case(
        f"spam-{epsilon}",
        f"Hinge-loss ℓ1, 2000 messages × 1899 words, ε = {epsilon}",
        partial(instance, spam_words, epsilon),
        score,
        lambda score, best: score.violation <= 1e-6 and score.objective <= best.objective * (1 + 1e-6),
        [Peer("HiGHS", highs, 3, SETTINGS)],
        feasible=1e-8,
    )
    for epsilon in (0.2, 0.05)
] + [
    Case(
        name,
        f"`classify` at p = ½, {title}",
        partial(instance, data, epsilon),
        sparseness,
        lambda score, best: score.violation <= 1e-6 and score.objective <= best.objective * (1 + 1e-6),
        [Peer("our own p = 1", None, 1 / 4, ours="convex", accurate=lambda score, _: score.violation <= 1e-6)],
    )
    for name, title, data, epsilon in (
        ("half-madelon", "madelon's recipe, 2600 × 500", madelon, 0.1),
        ("half-tall", "20,000 × 200", partial(tall, 20_000, 200), 0.4),
        ("half-taller", "200,000 × 50", partial(tall, 200_000, 50), 0.4),
    )
]
