"""min Σ log(1 + exp(−yᵢ(Xw)ᵢ)) + λΣ|w|ᵖ at one λ, without an intercept, which liblinear would penalise."""

import warnings

import numpy as np
import scipy.sparse

import datasets
from harness import ADELIE_PYTHON, Case, Peer, Score

ACCURACY = 1e-6
#: λ, as a share of the one at which the ℓ1 solution leaves zero.
SHARE = 0.03


def tall(random):
    X, response = datasets.correlated(random, 20000, 200)
    return X, np.sign(response)


def objective(instance, w, p) -> float:
    return np.logaddexp(0, -instance["y"] * (instance["X"] @ w)).sum() + instance["lambda"] * np.sum(np.abs(w) ** p)


def instance(random, data, p):
    X, y = data(random)
    problem = {"X": X, "y": y, "p": p, "lambda": SHARE * np.abs(X.T @ y).max() / 2}
    return problem if p == 1 else problem | {"l1": objective(problem, liblinear(problem, 1e-8)()["w"], 1)}


def score(instance, answer) -> Score:
    """Where an ℓ1 solve is only the yardstick of time, its violation is the share by which it misses the ℓ1 optimum."""
    w = answer["w"].ravel()
    missed = objective(instance, w, 1) / instance["l1"] - 1 if "is_l1" in answer and "l1" in instance else 0
    return Score(objective(instance, w, instance["p"]), missed, np.count_nonzero(w))


def by_columns(X):
    return scipy.sparse.csc_matrix(X) if scipy.sparse.issparse(X) else np.asfortranarray(X)


def stages(instance, count):
    """λ for a loss that is a mean over the rows. Solvers of paths may be faster by way of larger ones."""
    X, y = instance["X"], instance["y"]
    return np.geomspace(np.abs(X.T @ y).max() / 2, instance["lambda"], count + 1)[1:] / len(y)


def liblinear(instance, tol):
    from sklearn.linear_model import LogisticRegression

    warnings.simplefilter("ignore")
    X = scipy.sparse.csr_matrix(instance["X"]) if scipy.sparse.issparse(instance["X"]) else instance["X"]
    model = LogisticRegression(penalty="l1", solver="liblinear", C=1 / instance["lambda"], tol=tol, fit_intercept=False, random_state=0)
    return lambda: {"w": model.fit(X, instance["y"]).coef_[0], "is_l1": 1}


def glmnet(instance, tol, count):
    from glmnet import LogitNet

    X = by_columns(instance["X"])
    model = LogitNet(lambda_path=stages(instance, count), standardize=False, fit_intercept=False, n_splits=0, tol=tol)
    return lambda: {"w": model.fit(X, instance["y"]).coef_path_[0, :, -1]}


def adelie(instance, tol, count):
    import adelie as ad

    X, y, path = by_columns(instance["X"]), (instance["y"] + 1) / 2, stages(instance, count)
    matrix = ad.matrix.sparse(X) if scipy.sparse.issparse(X) else ad.matrix.dense(X)
    options = {"intercept": False, "early_exit": False, "progress_bar": False, "tol": tol, "irls_tol": tol}
    return lambda: {"w": ad.grpnet(matrix, ad.glm.binomial(y), lmda_path=path, **options).betas[-1].toarray()}


def skglm(instance, from_l1):
    from skglm.datafits import Logistic
    from skglm.penalties import L0_5
    from skglm.solvers import AndersonCD

    X, y = by_columns(instance["X"]), instance["y"]
    start = liblinear(instance, 1e-4)()["w"] if from_l1 else np.zeros(X.shape[1])
    solver = AndersonCD(tol=1e-6, ws_strategy="fixpoint", fit_intercept=False)
    return lambda: {"w": solver.solve(X, y, Logistic(), L0_5(instance["lambda"] / len(y)), start.copy(), X @ start)[0]}


def is_lowest(score: Score, best: Score) -> bool:
    return score.objective <= best.objective * (1 + ACCURACY)


LIBLINEAR = [{"tol": tol} for tol in (1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6, 1e-7)]
ALONG_A_PATH = [{"tol": tol, "count": count} for tol in (1e-6, 1e-7, 1e-8, 1e-9, 1e-11) for count in (1, 5)]
L1_PEERS = [
    Peer("liblinear", liblinear, 1.5, LIBLINEAR),
    Peer("glmnet", glmnet, 1.5, ALONG_A_PATH),
    Peer("adelie", adelie, 1.5, ALONG_A_PATH, python=ADELIE_PYTHON),
]
HALF_PEERS = [
    Peer("liblinear at p = 1", liblinear, 0.2, LIBLINEAR, accurate=lambda score, _: score.violation <= ACCURACY),
    Peer("skglm", skglm, None, [{"from_l1": False}, {"from_l1": True}], accurate=lambda *_: True),
]
DATA = [
    ("wide", "tumours 56 × 6830", datasets.tumours),
    ("tall", "correlated 20,000 × 200", tall),
    ("madelon", "madelon 2600 × 500", datasets.madelon),
    ("sparse", "spam words 2000 × 1899", datasets.spam_words),
]


def logistic_case(name, title, data, p) -> Case:
    peers = L1_PEERS if p == 1 else HALF_PEERS
    return Case(name, title, lambda random: instance(random, data, p), score, is_lowest, peers, fastest_only=p == 1)


CASES = [
    logistic_case(f"{key}-{shape}", f"{norm} logistic, {title}", data, p)
    for key, norm, p in (("l1", "ℓ1", 1), ("half", "ℓ½", 0.5))
    for shape, title, data in DATA
]
