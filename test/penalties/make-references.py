"""Writes references.json: small problems, and what skglm finds for them with MCP and SCAD."""

import json
from pathlib import Path

import numpy as np
from skglm import GeneralizedLinearEstimator
from skglm.datafits import Quadratic
from skglm.penalties import SCAD, MCPenalty
from skglm.solvers import AndersonCD


def text(values):
    return " ".join(f"{value:.10g}" for value in values)


def problem(seed, rows, columns):
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(rows, columns)).round(1)
    b = (A[:, :6] @ [2, -1.5, 1, 0.6, -0.4, 0.2] + 0.3 * rng.normal(size=rows)).round(2)
    fits = []
    for alpha in [0.6, 0.25, 0.05]:
        for name, penalty in [("mcp", MCPenalty(alpha, 3.0)), ("scad", SCAD(alpha, 3.7))]:
            solver = AndersonCD(tol=1e-12, fit_intercept=False, ws_strategy="fixpoint")
            x = GeneralizedLinearEstimator(Quadratic(), penalty, solver).fit(A, b).coef_
            objective = np.sum((A @ x - b) ** 2) / 2 + rows * penalty.value(x)
            fits.append({"name": name, "lambda": rows * alpha, "x": text(x), "objective": objective})
    # Where the loss curves more than either penalty bends, there is one minimum.
    convex = bool(np.linalg.eigvalsh(A.T @ A / rows)[0] > 1 / 2.7)
    return {"convex": convex, "A": [text(row) for row in A], "b": text(b), "fits": fits}


problems = [problem(0, 100, 8), problem(1, 30, 45)]
Path(__file__).with_name("references.json").write_text(json.dumps(problems))
