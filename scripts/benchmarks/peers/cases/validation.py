"""Five-fold cross-validation over 50 λ, with an intercept, and then a fit on all the rows. Each side deals its own folds."""

import warnings

import numpy as np
import scipy.sparse

from cases.paths import column_squares, coordinate_gain
from datasets import correlated, diabetes64, seed_of, spam_words
from harness import Case, Peer, Score

#: The share of the objective that single coordinates may still gain, and by which the test error may exceed the least.
ACCURACY, MARGIN = 1e-4, 0.03


def split(X, y, rows, standardize):
    return {"A": X[:rows], "b": y[:rows], "test_A": X[rows:], "test_b": y[rows:], "standardize": standardize, "seed": 0}


def table(random):
    """Too small to spare test rows, so its error is that of the fit."""
    X, y = diabetes64()
    return {"A": X, "b": y, "test_A": X, "test_b": y, "standardize": False, "seed": seed_of(random)}


def score(instance, answer) -> Score:
    """The objective is the mean squared error on the test rows. The violation is that of the fit at the λ that it chose."""
    A, b, x = instance["A"], instance["b"], answer["x"].ravel()
    intercept, weight, p = answer["fit"].ravel()
    residual = b - A @ x - intercept
    squares = column_squares(A) - len(b) * np.asarray(A.mean(axis=0)) ** 2
    varies = squares > 1e-9
    weights = weight * (squares[varies] / len(b)) ** (p / 2 * instance["standardize"])
    pulls = A.T @ (residual - residual.mean())
    gain = coordinate_gain(x[varies], pulls[varies], squares[varies], weights, p) + len(b) * residual.mean() ** 2 / 2
    objective = residual @ residual / 2 + weights @ np.abs(x[varies]) ** p
    return Score(np.mean((instance["test_b"] - instance["test_A"] @ x - intercept) ** 2), gain / objective, np.count_nonzero(x))


def grid_ratio(A):
    return 1e-4 if A.shape[0] > A.shape[1] else 1e-2


def lasso_cv(instance, tol):
    from sklearn.linear_model import LassoCV

    warnings.simplefilter("ignore")
    A, b = np.asfortranarray(instance["A"]), instance["b"]

    def solve():
        model = LassoCV(alphas=50, eps=grid_ratio(A), cv=5, tol=tol, precompute=True).fit(A, b)
        return {"x": model.coef_, "fit": [model.intercept_, model.alpha_ * len(b), 1]}

    return solve


def glmnet_cv(instance, tol):
    from glmnet import ElasticNet

    warnings.simplefilter("ignore")
    A, b = scipy.sparse.csc_matrix(instance["A"]), instance["b"]

    def solve():
        model = ElasticNet(n_lambda=50, min_lambda_ratio=grid_ratio(A), n_splits=5, scoring="mean_squared_error", cut_point=0, tol=tol, random_state=0).fit(A, b)
        return {"x": model.coef_, "fit": [model.intercept_, np.ravel(model.lambda_best_)[0] * len(b), 1]}

    return solve


def is_solved(score: Score, _: Score) -> bool:
    return score.violation <= ACCURACY


def predicts_as_well(score: Score, best: Score) -> bool:
    return is_solved(score, best) and score.objective <= best.objective * (1 + MARGIN)


CASES = [
    Case(
        "tall",
        "Cross-validation, 20000 × 200",
        lambda random: split(*correlated(random, 25000, 200), 20000, False),
        score,
        predicts_as_well,
        [Peer("LassoCV", lasso_cv, 2, [{"tol": tol} for tol in (1e-2, 1e-3, 1e-4)])],
        feasible=ACCURACY,
    ),
    Case(
        "words",
        "Cross-validation, 1600 × 1899 spam words",
        lambda random: split(*spam_words(random), 1600, True),
        score,
        predicts_as_well,
        [Peer("glmnet", glmnet_cv, 1.5, [{"tol": tol} for tol in (1e-4, 1e-5, 1e-6, 1e-7)])],
        feasible=ACCURACY,
    ),
    Case("half", "Cross-validation at p = ½, diabetes64", table, score, is_solved, [Peer("our own p = 1", None, 1 / 5, ours="convex")], feasible=ACCURACY),
]
