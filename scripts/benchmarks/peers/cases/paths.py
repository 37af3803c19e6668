"""Paths of min ½‖Ax − b‖² + λΣ|x|ᵖ over one grid of 50 λ. The objective is the sum along the path."""

import warnings

import numpy as np
import scipy.sparse

from datasets import correlated
from harness import Case, Peer, Score

ACCURACY = 1e-6


def dense_design(random):
    """Neighbouring columns have a correlation of 0.6."""
    A = random.normal(size=(500, 2000))
    for j in range(1, A.shape[1]):
        A[:, j] = 0.6 * A[:, j - 1] + 0.8 * A[:, j]
    return A, 50


def sparse_design(random):
    return scipy.sparse.random_array((2000, 20000), density=0.01, format="csc", rng=random, data_sampler=random.standard_normal), 100


def column_squares(A):
    return np.asarray((A * A).sum(axis=0))


def instance(random, design, p):
    """The signal is five times the noise, and the grid runs from where x leaves zero to a hundredth of that."""
    A, nonzeros = design(random)
    truth = np.zeros(A.shape[1])
    truth[random.choice(len(truth), nonzeros, replace=False)] = random.normal(size=nonzeros)
    signal, noise = A @ truth, random.normal(size=A.shape[0])
    b = signal + noise * np.linalg.norm(signal) / np.linalg.norm(noise) / 5
    pulls = np.abs(A.T @ b)
    first = np.max(pulls if p == 1 else (pulls / 1.5) ** 1.5 / np.sqrt(column_squares(A)))
    return {"A": A, "b": b, "p": p, "lambdas": first * np.geomspace(1, 0.01 ** (2 - p), 50)}


def tall_instance(random):
    """The grid falls 10,000-fold, as ours does by default on a tall matrix."""
    A, b = correlated(random, 20000, 200)
    return {"A": A, "b": b, "p": 1, "lambdas": np.max(np.abs(A.T @ b)) * np.geomspace(1, 1e-4, 50)}


def coordinate_gain(x, pulls, squares, weight, p):
    """The sum of what each coordinate would gain by moving alone to its best value."""
    z, price = x + pulls / squares, weight / squares
    size = np.abs(z)
    root = np.maximum(size - price, 0)
    if p < 1:
        root = size
        with np.errstate(all="ignore"):
            for _ in range(30):
                root = size - price / (2 * np.sqrt(root))
    least = np.fmin(size**2 / 2, (root - size) ** 2 / 2 + price * np.abs(root) ** p)
    return squares @ ((x - z) ** 2 / 2 + price * np.abs(x) ** p - least)


def score(instance, answer) -> Score:
    """The violation is the share of the objective that single coordinates could still gain."""
    A, p, path = instance["A"], instance["p"], answer["path"]
    residuals = instance["b"] - (A @ path.T).T
    objective = np.sum(residuals**2) / 2 + instance["lambdas"] @ np.sum(np.abs(path) ** p, axis=1)
    squares = column_squares(A)
    gain = sum(coordinate_gain(x, A.T @ r, squares, weight, p) for x, r, weight in zip(path, residuals, instance["lambdas"]))
    return Score(objective, gain / objective, np.count_nonzero(path[-1]))


def skglm_path(instance, tol, p0, ws_strategy):
    from skglm.datafits import Quadratic
    from skglm.penalties import L0_5, L1
    from skglm.solvers import AndersonCD
    from skglm.utils.jit_compilation import compiled_clone

    # `path` works only with a compiled loss and penalty, and warns of them.
    warnings.filterwarnings("ignore", "Passing in a compiled")
    A, b = instance["A"], instance["b"]
    A = scipy.sparse.csc_matrix(A) if scipy.sparse.issparse(A) else np.asfortranarray(A)
    # Its loss is a mean over the rows.
    alphas = instance["lambdas"] / len(b)
    datafit, penalty = compiled_clone(Quadratic()), compiled_clone((L1 if instance["p"] == 1 else L0_5)(1.0))
    solver = AndersonCD(max_iter=200, p0=p0, tol=tol, ws_strategy=ws_strategy, fit_intercept=False)
    return lambda: {"path": solver.path(A, b, datafit, penalty, alphas)[1].T}


def lars_path(instance, order):
    """LARS gives the path's corners, and it is straight between them."""
    from sklearn.linear_model import lars_path_gram

    A, b = np.asarray(instance["A"], order=order), instance["b"]
    alphas = instance["lambdas"] / len(b)

    def solve():
        corners, _, points = lars_path_gram(A.T @ b, A.T @ A, n_samples=len(b), alpha_min=alphas[-1], method="lasso", max_iter=10000, copy_Gram=False)
        return {"path": np.column_stack([np.interp(-alphas, -corners, entry) for entry in points])}

    return solve


def is_lowest(score: Score, best: Score) -> bool:
    return score.violation <= ACCURACY and score.objective <= best.objective * (1 + ACCURACY)


def is_local_minimum(score: Score, _: Score) -> bool:
    return score.violation <= ACCURACY


def path_case(name, title, design, p) -> Case:
    """At p = ½ any local minimum will do for the peer, while ours must be as low as the lowest that any setting finds."""
    # At p = ½ zero is a critical point, which "subdiff" never leaves.
    sets = (("subdiff", 10), ("subdiff", 100), ("fixpoint", 100)) if p == 1 else (("fixpoint", 10), ("fixpoint", 100))
    settings = [{"tol": tol, "p0": p0, "ws_strategy": strategy} for tol in (1e-2, 5e-3, 2e-3, 1e-3, 3e-4) for strategy, p0 in sets]
    peer = Peer("skglm", skglm_path, 1.5, settings, accurate=None if p == 1 else is_local_minimum)
    return Case(name, title, lambda random: instance(random, design, p), score, is_lowest, [peer])


CASES = [
    path_case("lasso-dense", "Lasso path, dense 500 × 2000", dense_design, 1),
    path_case("lasso-sparse", "Lasso path, sparse 2000 × 20000", sparse_design, 1),
    Case("lasso-tall", "Lasso path, 20000 × 200", tall_instance, score, is_lowest, [Peer("LARS on a Gram matrix", lars_path, 1, [{"order": "C"}, {"order": "F"}])]),
    path_case("half-dense", "ℓ½ path, dense 500 × 2000", dense_design, 0.5),
    path_case("half-sparse", "ℓ½ path, sparse 2000 × 20000", sparse_design, 0.5),
]
