"""Alternating least squares with row and column offsets, tuned on held-out ratings."""

import itertools

import numpy as np
import scipy.sparse as sparse

RANKS = (2, 5, 10, 20)
OFFSET_RIDGES = (1, 3, 10)
#: On ratings of unit variance.
RIDGES = (5, 8, 12, 17, 24, 34, 48)
SWEEPS = 12
HELD_OUT = 0.1


def regress(rows, columns, targets, count: int, factors: np.ndarray, ridge: float, offset_ridge: float):
    design = np.column_stack([np.ones(len(factors)), factors])
    size = design.shape[1]
    summing = lambda values: sparse.csr_array((values, (rows, columns)), (count, len(factors)))
    grams = summing(np.ones(len(rows))) @ np.einsum("ja,jb->jab", design, design).reshape(-1, size * size)
    systems = grams.reshape(-1, size, size) + np.diag([offset_ridge] + [ridge] * (size - 1))
    solved = np.linalg.solve(systems, (summing(targets) @ design)[..., None])[..., 0]
    return solved[:, 0], solved[:, 1:]


def als(shape, i, j, values, rank: int, ridge: float, offset_ridge: float):
    """Returns the predictor."""
    mean, scale = values.mean(), values.std()
    z = (values - mean) / scale
    column_offsets, V = np.zeros(shape[1]), 0.1 * np.random.default_rng(0).standard_normal((shape[1], rank))
    for _ in range(SWEEPS):
        row_offsets, U = regress(i, j, z - column_offsets[j], shape[0], V, ridge, offset_ridge)
        column_offsets, V = regress(j, i, z - row_offsets[i], shape[1], U, ridge, offset_ridge)
    raw = lambda a, b: mean + scale * (row_offsets[a] + column_offsets[b] + (U[a] * V[b]).sum(axis=1))
    return lambda a, b: np.clip(raw(a, b), values.min(), values.max())


def tuned_als(shape, i, j, values):
    """Searches the ridge, the offsets' ridge and the rank in turn, twice over, and refits on all the ratings."""
    held = np.random.default_rng(0).random(len(values)) < HELD_OUT
    grids = {"ridge": RIDGES, "offset_ridge": OFFSET_RIDGES, "rank": RANKS}
    best, errors = {"ridge": 17, "offset_ridge": 3, "rank": 10}, {}

    def error(setting: dict) -> float:
        key = tuple(setting.values())
        if key not in errors:
            guesses = als(shape, i[~held], j[~held], values[~held], **setting)(i[held], j[held])
            errors[key] = np.mean((guesses - values[held]) ** 2)
        return errors[key]

    for _, name in itertools.product(range(2), grids):
        best = min((best | {name: value} for value in grids[name]), key=error)
    return als(shape, i, j, values, **best)
