"""Forward selection with swaps, which judges every candidate by its exact fit."""

from functools import cache
from typing import Callable

import numpy as np
from sklearn.linear_model import LogisticRegression

#: That of `fit`, on columns of unit variance.
RIDGE = 0.1

#: From some columns to the best fit on one more: its value, and its columns.
Step = Callable[[list[int]], tuple[float, list[int]]]


def residual(X: np.ndarray, y: np.ndarray, columns) -> np.ndarray:
    basis = np.linalg.qr(X[:, list(columns)])[0]
    return y - basis @ (basis.T @ y)


def least_squares_step(X: np.ndarray, y: np.ndarray) -> Step:
    def with_best(columns: list[int]) -> tuple[float, list[int]]:
        rest, left = residual(X, X, columns), residual(X, y, columns)
        squares = (rest**2).sum(axis=0)
        grown = [*columns, int(np.argmax((rest.T @ left) ** 2 / np.where(squares > 1e-8, squares, np.inf)))]
        return np.linalg.norm(residual(X, y, grown)), grown

    return with_best


def logistic_loss(X: np.ndarray, y: np.ndarray, columns) -> float:
    chosen = X[:, list(columns)]
    model = LogisticRegression(C=1 / RIDGE, solver="newton-cholesky", tol=1e-9).fit(chosen, y)
    return RIDGE / 2 * (model.coef_**2).sum() - np.log(model.predict_proba(chosen)[np.arange(len(y)), y]).sum()


def logistic_step(X: np.ndarray, y: np.ndarray) -> Step:
    loss = cache(lambda columns: logistic_loss(X, y, sorted(columns)))
    return lambda columns: min((loss(frozenset([*columns, j])), [*columns, j]) for j in range(X.shape[1]) if j not in columns)


def forward_with_swaps(with_best: Step, size: int) -> float:
    value, chosen = np.inf, []
    for _ in range(size):
        value, chosen = with_best(chosen)
    while (swap := min(with_best([j for j in chosen if j != out]) for out in chosen))[0] < value * (1 - 1e-9):
        value, chosen = swap
    return value
