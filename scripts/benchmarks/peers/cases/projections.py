"""The two nonconvex projections, at p = ½."""

import numpy as np

from harness import Case, Peer, Score


def epigraph_instance(random):
    return {"x": random.normal(size=1024), "t": random.normal(size=1024)}


def score_epigraph(instance, answer) -> Score:
    squares = np.sum((answer["x"] - instance["x"]) ** 2 + (answer["t"] - instance["t"]) ** 2)
    return Score(squares, max(0, np.max(np.sqrt(np.abs(answer["x"])) - answer["t"])), np.count_nonzero(answer["x"]))


def roots_per_entry(instance):
    """Ashour's Algorithm 2: with |x| = a² and t = a, the stationary points are the roots of a cubic."""

    def nearest(x, t):
        size = abs(x)
        if t >= np.sqrt(size):
            return x, t
        roots = np.roots([2, 0, 1 - 2 * size, -t])
        candidates = [(0.0, max(t, 0.0)), *((a * a, a) for a in roots.real[(abs(roots.imag) < 1e-9) & (roots.real > 0)])]
        length, height = min(candidates, key=lambda point: (point[0] - size) ** 2 + (point[1] - t) ** 2)
        return np.copysign(length, x), height

    return lambda: dict(zip("xt", np.array([nearest(*pair) for pair in zip(instance["x"], instance["t"])]).T))


def ball_instance(random, spread):
    v = random.normal(size=10**6) if spread is None else 1 + spread * random.uniform(size=10**6)
    return {"v": v, "bound": 0.3 * np.sum(np.sqrt(np.abs(v)))}


def score_ball(instance, answer) -> Score:
    """The objective is the gap to the dual bound, at the multiplier that x implies. A sort scores 0 if it is right."""
    size = np.abs(instance["v"])
    if "order" in answer:
        return Score(float(np.any(np.diff(size[answer["order"].astype(int)]) < 0)))
    x = np.abs(answer["x"])
    kept = x > 0
    cost = np.sum((answer["x"] - instance["v"]) ** 2) / 2
    price = np.median(2 * (size - x)[kept] * np.sqrt(x[kept]))
    root = size.copy()
    with np.errstate(all="ignore"):
        for _ in range(60):
            root = size - price / (2 * np.sqrt(root))
        least = np.fmin(size**2 / 2, (root - size) ** 2 / 2 + price * np.sqrt(root))
    gap = 1 - (np.sum(least) - price * instance["bound"]) / cost
    return Score(abs(gap), max(0, np.sum(np.sqrt(x)) / instance["bound"] - 1), np.count_nonzero(kept))


def argsort(instance):
    size = np.abs(instance["v"])
    return lambda: {"order": np.argsort(size, kind="stable")}


def ball_case(name, title, spread) -> Case:
    return Case(
        name,
        title,
        lambda random: ball_instance(random, spread),
        score_ball,
        lambda score, _: score.objective < 1e-5 and score.violation < 1e-12,
        [Peer("one stable argsort", argsort, 1 / 4)],
    )


CASES = [
    Case(
        "epigraph",
        "Epigraph projection, 1024 entries",
        epigraph_instance,
        score_epigraph,
        lambda score, best: score.objective <= best.objective * (1 + 1e-10) and score.violation < 1e-12,
        [Peer("NumPy roots", roots_per_entry, 300)],
    ),
    ball_case("ball", "ℓ½ ball, 10⁶ entries", None),
    ball_case("ball-level", "ℓ½ ball, 10⁶ nearly equal entries", 1e-3),
]
