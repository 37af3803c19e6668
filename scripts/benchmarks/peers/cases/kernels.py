"""Linear algebra against OpenBLAS. The objective is the relative error against extended precision."""

import numpy as np

from harness import Case, Peer, Score


def relative_error(found, wanted) -> Score:
    return Score(float(np.linalg.norm(found - wanted) / np.linalg.norm(wanted)))


def score_product(instance, answer) -> Score:
    return relative_error(answer["product"], instance["A"].astype(np.longdouble) @ instance["B"])


def score_svd(instance, answer) -> Score:
    U, values, V = answer["U"], answer["values"], answer["V"]
    identity = np.eye(len(values))
    pairs = [((U * values) @ V.T, instance["A"]), (U.T @ U, identity), (V.T @ V, identity)]
    return Score(max(relative_error(*pair).objective for pair in pairs))


def product(instance):
    A, B = instance["A"], instance["B"]
    return lambda: {"product": A @ B}


def svd(instance):
    def solve():
        U, values, Vt = np.linalg.svd(instance["A"], full_matrices=False)
        return {"U": U, "values": values, "V": Vt.T}

    return solve


def case(name, title, shapes, score, prepare, slower) -> Case:
    return Case(
        name,
        title,
        lambda random: {key: random.normal(size=shape) for key, shape in zip("AB", shapes)},
        score,
        lambda score, _: score.objective < 1e-13,
        [Peer("OpenBLAS", prepare, 1 / slower)],
    )


CASES = [
    case("gemv", "Matrix × vector, 256 × 1024", [(256, 1024), 1024], score_product, product, 1.7),
    case("gemm", "Matrix × matrix, 200³", [(200, 200), (200, 200)], score_product, product, 5),
    case("svd-square", "SVD, 100 × 100", [(100, 100)], score_svd, svd, 3),
    case("svd-tall", "SVD, 1024 × 256", [(1024, 256)], score_svd, svd, 3),
]
