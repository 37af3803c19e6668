"""The lasso on a quarter of the rows of a DCT, to within 1e-6 of the least objective."""

import numpy as np
import scipy.fft

from harness import Case, Peer, Score

ACCURACY = 1e-6
MOST_ITERATIONS = 300


def measure(x, rows):
    return scipy.fft.dct(x, norm="ortho")[rows.astype(int)]


def spread(y, rows, n):
    full = np.zeros(n)
    full[rows.astype(int)] = y
    return scipy.fft.idct(full, norm="ortho")


def objective(instance, x):
    return np.sum((measure(x, instance["rows"]) - instance["b"]) ** 2) / 2 + instance["lambda"] * np.sum(np.abs(x))


def least_objective(instance):
    """FISTA with restarts, until a step no longer shows in the objective."""
    rows, n = instance["rows"], instance["n"]
    x = lead = np.zeros(n)
    run, move = 0, np.inf
    while move > 1e-6 * np.linalg.norm(x):
        z = lead - spread(measure(lead, rows) - instance["b"], rows, n)
        previous, x = x, z - np.clip(z, -instance["lambda"], instance["lambda"])
        move = np.linalg.norm(x - lead)
        run = 0 if (lead - x) @ (x - previous) > 0 else run + 1
        lead = x + run / (run + 3) * (x - previous)
    return objective(instance, x)


def instance(random, n):
    """One entry in 32 is nonzero, the noise is 40 dB below the signal, and λ is a hundredth of where x leaves zero."""
    rows = np.sort(random.choice(n, n // 4, replace=False))
    truth = np.zeros(n)
    truth[random.choice(n, n // 32, replace=False)] = random.normal(size=n // 32)
    signal = measure(truth, rows)
    b = signal + 0.01 * np.std(signal) * random.normal(size=len(rows))
    problem = {"n": n, "rows": rows, "b": b, "lambda": 0.01 * np.max(np.abs(spread(b, rows, n)))}
    return problem | {"least": least_objective(problem)}


def score(instance, answer) -> Score:
    """The objective is relative to the least."""
    return Score(objective(instance, answer["x"]) / instance["least"], nonzeros=np.count_nonzero(answer["x"]))


class Reached(Exception):
    pass


fewest_iterations = {}


def fista(instance, tau, decay):
    """Its best case: an untimed run finds the first iteration that is accurate. λ falls to its value by `decay` a step."""
    import pylops
    from pyproximal import L1, L2
    from pyproximal.optimization.primal import ProximalGradient

    n = int(instance["n"])
    A = pylops.Restriction(n, instance["rows"].astype(int)) @ pylops.signalprocessing.DCT(n)

    def solve(iterations, callback=None):
        weights = instance["lambda"] * np.maximum(1, 100 * decay ** np.arange(1, iterations + 1))
        loss = L2(Op=A, b=instance["b"])
        return ProximalGradient(loss, L1(), np.zeros(n), weights, tau, niter=iterations, acceleration="fista", callback=callback)

    def count(x):
        fewest_iterations[key] += 1
        if not 1 + ACCURACY < objective(instance, x) / instance["least"] < 1e3:
            raise Reached

    key = (instance["least"], tau, decay)
    if key not in fewest_iterations:
        fewest_iterations[key] = 0
        try:
            solve(MOST_ITERATIONS, count)
        except Reached:
            pass
    return lambda: {"x": solve(fewest_iterations[key])}


def safe_step(decays) -> Peer:
    return Peer("PyProximal, step 1/‖A‖²", fista, 3, [{"tau": 1, "decay": decay} for decay in decays])


def tuned_step(taus, decays) -> Peer:
    """Steps beyond 1/‖A‖² = 1 have no guarantee and can diverge, but are faster while x stays sparse."""
    return Peer("PyProximal, tuned step", fista, 3, [{"tau": tau, "decay": decay} for tau in taus for decay in decays])


def dct_case(name, title, n, instances, peers) -> Case:
    return Case(name, title, lambda random: instance(random, n), score, lambda score, _: score.objective <= 1 + ACCURACY, peers, instances)


LARGE_TUNED = tuned_step((2.4, 2.8), (0.5, 0.6, 0.7))
CASES = [
    dct_case("4096", "Partial DCT, n = 4096", 4096, 5, [safe_step((0, 0.6, 0.7, 0.8)), tuned_step((2, 2.4, 2.8), (0.5, 0.6, 0.7))]),
    dct_case("million", "Partial DCT, n = 2²⁰", 2**20, 1, [safe_step((0.6, 0.7, 0.8)), LARGE_TUNED]),
    dct_case("loose", "Partial DCT, n = 2²⁰, ours with a tolerance of 0.01", 2**20, 1, [LARGE_TUNED]),
]
