"""min Σ|x|ᵖ subject to ‖Ax − b‖ ≤ ε, for a sparse signal through a Gaussian A, and for a photograph's wavelets through an operator."""

from dataclasses import replace
from itertools import product

import numpy as np
import scipy.fft
import scipy.ndimage

from harness import Case, Peer, Score

ACCURACY = 1e-6
#: Of the noise on each measurement. The columns have about unit length.
SIGMA = 0.01


def gaussian(rows, columns, nonzeros, sigma):
    def instance(random):
        A = random.normal(size=(rows, columns)) / np.sqrt(rows)
        signal = np.zeros(columns)
        signal[random.choice(columns, nonzeros, replace=False)] = random.normal(size=nonzeros)
        noise = sigma * random.normal(size=rows)
        return {"A": A, "b": A @ signal + noise, "epsilon": np.linalg.norm(noise)}

    return instance


def violation(instance, x) -> float:
    residual, epsilon = np.linalg.norm(instance["A"] @ x - instance["b"]), instance["epsilon"]
    return max(0.0, residual / epsilon - 1) if epsilon > 0 else residual / np.linalg.norm(instance["b"])


def without_dust(instance, x):
    """Zeroes as many of the smallest entries as the bound allows, so that no solver pays for inexact zeros."""
    order = np.argsort(np.abs(x))
    residuals = (instance["b"] - instance["A"] @ x)[:, None] + np.cumsum(instance["A"][:, order] * x[order], axis=1)
    allowed = instance["epsilon"] * (1 + ACCURACY) or ACCURACY * np.linalg.norm(instance["b"])
    dust = np.flatnonzero(np.linalg.norm(residuals, axis=0) <= allowed).max(initial=-1) + 1
    return x[order[dust:]]


def score_l1(instance, answer) -> Score:
    x = answer["x"].ravel()
    return Score(np.abs(x).sum(), violation(instance, x), int(np.count_nonzero(without_dust(instance, x))))


def score_nonzeros(instance, answer) -> Score:
    score = score_l1(instance, answer)
    return Score(score.nonzeros, score.violation, score.nonzeros)


def accurate(score: Score, best: Score) -> bool:
    return score.violation <= ACCURACY and score.objective <= best.objective * (1 + ACCURACY)


def spgl1(instance, order, **settings):
    from spgl1 import spg_bpdn

    # Its tolerances are relative only for residuals above 1, so it is given the problem with ε = 1.
    A, epsilon = np.asarray(instance["A"], order=order), instance["epsilon"]
    b = instance["b"] / epsilon
    return lambda: {"x": epsilon * spg_bpdn(A, b, 1.0, **settings)[0]}


def clarabel(instance, tolerance, method):
    import cvxpy

    def solve():
        x = cvxpy.Variable(instance["A"].shape[1])
        bound = cvxpy.norm2(instance["A"] @ x - instance["b"]) <= instance["epsilon"]
        tolerances = {"tol_gap_abs": tolerance, "tol_gap_rel": tolerance, "tol_feas": tolerance}
        cvxpy.Problem(cvxpy.Minimize(cvxpy.norm1(x)), [bound]).solve("CLARABEL", direct_solve_method=method, max_threads=1, **tolerances)
        return {"x": x.value}

    return solve


def highs(instance, form, **options):
    """The primal is min 1ᵀ(u + v) with A(u − v) = b; the dual, max bᵀy with |Aᵀy| ≤ 1, has half as many entries."""
    import highspy
    import scipy.sparse

    A, b = instance["A"], instance["b"]
    rows, columns = A.shape
    lp = highspy.HighsLp()
    if form == "primal":
        matrix = scipy.sparse.csc_array(np.hstack([A, -A]))
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = np.ones(2 * columns), np.zeros(2 * columns), np.full(2 * columns, np.inf)
        lp.row_lower_, lp.row_upper_ = b, b
    else:
        matrix = scipy.sparse.csc_array(A.T)
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = -b, np.full(rows, -np.inf), np.full(rows, np.inf)
        lp.row_lower_, lp.row_upper_ = -np.ones(columns), np.ones(columns)
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data

    def solve():
        solver = highspy.Highs()
        for name, value in (options | {"output_flag": False, "threads": 1}).items():
            solver.setOptionValue(name, value)
        solver.passModel(lp)
        solver.run()
        solution = solver.getSolution()
        if form == "dual":
            return {"x": -np.array(solution.row_dual)}
        return {"x": np.subtract(*np.split(np.array(solution.col_value), 2))}

    return solve


class WarmRadius(float):
    """spgl1 seeks the root only if `tau == 0`, and then discards x0. This passes that test with another value."""

    def __eq__(self, other):
        return True

    __hash__ = float.__hash__


def reweighted_spgl1(instance, rounds, smoothing, tolerance, warm):
    """Weights (|x| + smoothing)^−½; only the final round is solved tightly.

    A round starts from the last point, shrunk to the share `warm` of its weighted norm. From the point itself,
    whose residual is already ε, spgl1 would stop at once.
    """
    from spgl1 import spgl1

    A, epsilon = instance["A"], instance["epsilon"]
    b = instance["b"] / epsilon

    def solve():
        x = spgl1(A, b, sigma=1.0, opt_tol=tolerance)[0]
        for remaining in reversed(range(rounds)):
            weights = (epsilon * np.abs(x) / smoothing + 1) ** -0.5
            # The last round aims inside the bound by its tolerance, so that it ends feasible.
            sigma, opt_tol = (1.0, tolerance) if remaining else (1 - FINAL_TOLERANCE, FINAL_TOLERANCE)
            x = spgl1(A, b, WarmRadius(warm * weights @ np.abs(x)), sigma, x, weights=weights, opt_tol=opt_tol)[0]
        return {"x": epsilon * x}

    return solve


def haar(image):
    """The orthonormal transform, down to one coefficient, with the bands laid out as an image."""
    out, smooth = np.empty_like(image), image
    while (half := len(smooth) // 2) > 0:
        low, high = (smooth[::2] + smooth[1::2]) / 2, (smooth[::2] - smooth[1::2]) / 2
        smooth = low[:, ::2] + low[:, 1::2]
        np.subtract(low[:, ::2], low[:, 1::2], out=out[:half, half : 2 * half])
        np.add(high[:, ::2], high[:, 1::2], out=out[half : 2 * half, :half])
        np.subtract(high[:, ::2], high[:, 1::2], out=out[half : 2 * half, half : 2 * half])
    out[0, 0] = smooth[0, 0]
    return out


def inverse_haar(bands):
    smooth = bands[:1, :1]
    while (half := len(smooth)) < len(bands):
        across, down, both = bands[:half, half : 2 * half], bands[half : 2 * half, :half], bands[half : 2 * half, half : 2 * half]
        image = np.empty((2 * half, 2 * half))
        for column, low, high in ((0, smooth + across, down + both), (1, smooth - across, down - both)):
            np.add(low, high, out=image[::2, column::2])
            np.subtract(low, high, out=image[1::2, column::2])
        smooth = np.multiply(image, 0.5, out=image)
    return smooth


def camera_of(instance):
    """The measurements of an image, and their adjoint: a Gaussian blur, or some rows of the DCT after a flip of signs."""
    side = int(instance["side"])
    if "blur" in instance:

        def blurred(image):
            return scipy.ndimage.gaussian_filter(image.reshape(side, side), float(instance["blur"]))

        return lambda image: blurred(image).ravel(), blurred
    rows, signs = instance["rows"].astype(int), instance["signs"].reshape(side, side)

    def spread(y):
        full = np.zeros(side * side)
        full[rows] = y
        return signs * scipy.fft.idctn(full.reshape(side, side), norm="ortho", overwrite_x=True)

    return lambda image: scipy.fft.dctn(signs * image, norm="ortho", overwrite_x=True).ravel()[rows], spread


def operator_of(instance):
    from scipy.sparse.linalg import LinearOperator

    side, (measure, spread) = int(instance["side"]), camera_of(instance)
    shape = (len(instance["b"]), side * side)
    return LinearOperator(shape, lambda x: measure(inverse_haar(x.reshape(side, side))), lambda y: haar(spread(y)).ravel(), dtype=float)


def photograph(side, blur=None):
    """The pixels lie between 0 and 1. Without a blur, a quarter of the DCT is measured."""

    def instance(random):
        from skimage.data import camera

        image = camera().reshape(side, 512 // side, side, -1).mean(axis=(1, 3)) / 255
        n = image.size
        how = {"blur": blur} if blur else {"rows": np.sort(random.choice(n, n // 4, replace=False)), "signs": random.choice([-1.0, 1.0], n)}
        problem = {"side": side} | how
        clean = camera_of(problem)[0](image)
        noise = SIGMA * random.normal(size=len(clean))
        return problem | {"b": clean + noise, "epsilon": np.linalg.norm(noise)}

    return instance


def score_photograph(instance, answer) -> Score:
    x = answer["x"].ravel()
    return Score(np.abs(x).sum(), violation(instance | {"A": operator_of(instance)}, x), np.count_nonzero(x))


def spgl1_by_products(instance, **settings):
    from spgl1 import spg_bpdn

    A, epsilon = operator_of(instance), instance["epsilon"]
    b = instance["b"] / epsilon
    return lambda: {"x": epsilon * spg_bpdn(A, b, 1.0, iter_lim=MOST_ITERATIONS, **settings)[0]}


def grid(**choices):
    return [dict(zip(choices, values)) for values in product(*choices.values())]


FINAL_TOLERANCE = 1e-3
MOST_ITERATIONS = 5000
SPGL1 = Peer("spgl1", spgl1, 3, grid(order="CF", opt_tol=(1e-6, 1e-7, 1e-9), dec_tol=(1e-4, 1e-2), n_prev_vals=(3, 10)))
HIGHS_METHODS = ({"solver": "simplex", "simplex_strategy": 1}, {"solver": "simplex", "simplex_strategy": 4}, {"solver": "ipm", "run_crossover": "off"})
HIGHS = Peer("HiGHS", highs, 20, [each | method for each in grid(form=("dual", "primal"), presolve=("off", "on")) for method in HIGHS_METHODS], slow=True)
CLARABEL = Peer("Clarabel", clarabel, 30, grid(tolerance=(1e-6, 1e-7, 1e-8), method=("faer", "qdldl")), slow=True)
CLARABEL_ONCE = Peer("Clarabel", clarabel, 30, grid(tolerance=(1e-7,), method=("faer",)), slow=True)
REWEIGHTED = Peer("reweighted spgl1", reweighted_spgl1, 6, grid(rounds=(2, 3, 5, 8), smoothing=(1e-2, 1e-3), tolerance=(1e-1, 1e-2), warm=(0, 0.6, 0.85)))
FEWER_SETTINGS = grid(rounds=(2, 4, 8), smoothing=(1e-2, 1e-3), tolerance=(1e-1,), warm=(0, 0.85))
BY_PRODUCTS = Peer("spgl1", spgl1_by_products, 1.5, grid(opt_tol=(1e-6, 1e-7, 1e-8, 1e-9), n_prev_vals=(3, 10)))
SMALL, LARGE = gaussian(256, 1024, 50, SIGMA), gaussian(1000, 5000, 100, SIGMA)

CASES = [
    Case("l1-small", "ℓ1 with a residual bound, 256 × 1024", SMALL, score_l1, accurate, [SPGL1, CLARABEL]),
    Case("l1-large", "ℓ1 with a residual bound, 1000 × 5000", LARGE, score_l1, accurate, [SPGL1]),
    Case("conic-large", "ℓ1 with a residual bound, 1000 × 5000, one instance", LARGE, score_l1, accurate, [CLARABEL_ONCE], instances=1),
    Case("basis-pursuit", "Basis pursuit, 256 × 1024, 50 nonzeros", gaussian(256, 1024, 50, 0), score_l1, accurate, [HIGHS]),
    Case("half-small", "ℓ½ with a residual bound, 256 × 1024", SMALL, score_nonzeros, accurate, [REWEIGHTED], instances=5),
    Case("half-large", "ℓ½ with a residual bound, 1000 × 5000", LARGE, score_nonzeros, accurate, [replace(REWEIGHTED, settings=FEWER_SETTINGS)]),
    Case("photo-dct-128", "ℓ1 with a residual bound, a 128² photograph through a scrambled DCT", photograph(128), score_photograph, accurate, [BY_PRODUCTS]),
    Case("photo-dct-256", "ℓ1 with a residual bound, a 256² photograph through a scrambled DCT", photograph(256), score_photograph, accurate, [BY_PRODUCTS], instances=1),
    Case("photo-blur-128", "ℓ1 with a residual bound, a 128² photograph through a blur", photograph(128, 1.0), score_photograph, accurate, [BY_PRODUCTS], instances=1),
    Case("photo-blur-256", "ℓ1 with a residual bound, a 256² photograph through a blur", photograph(256, 1.0), score_photograph, accurate, [BY_PRODUCTS], instances=1),
]
