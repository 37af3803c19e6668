"""identify beside ARX and N4SID. Each is fitted to the first half of a record, simulates all of it, and is scored on the second half.

The peers choose their settings by simulating the last third of the first half, and are then fitted to all of that half.
"""

import time
from functools import cache

import harness
import identify_records as records
import numpy as np
import pandas as pd
from nfoursid.nfoursid import NFourSID
from scipy import signal

ARX_ORDERS = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20)
ARX_DELAYS = (*range(12), *range(12, 33, 2))
N4SID_HORIZONS = (5, 10, 20, 40)
N4SID_ORDERS = (*range(1, 13), 16, 20, 25, 30, 35)


def fit_of(y, simulated) -> float:
    """In percent, as a mean over the outputs."""
    fit = np.mean(100 * (1 - np.linalg.norm(y - simulated, axis=0) / np.linalg.norm(y - y.mean(axis=0), axis=0)))
    return fit if np.isfinite(fit) else -np.inf


def arx(u, y):
    """For a setting, the simulation of all of u by one least-squares model for each output."""

    def lags(x, first, count):
        return np.hstack([np.vstack([np.zeros((k, x.shape[1])), x])[: len(x)] for k in range(first, first + count)])

    def simulate(order, delay):
        inputs, start = lags(u, delay, order + 1), order + delay
        if len(y) - start < 2 * (order + inputs.shape[1]):
            return None
        simulated = []
        for output in y.T:
            X = np.hstack([lags(output[:, None], 1, order), inputs[: len(y)]])
            weights = np.linalg.lstsq(X[start:], output[start:])[0]
            simulated.append(signal.lfilter([1], [1, *-weights[:order]], inputs @ weights[order:]))
        return np.column_stack(simulated)

    return simulate, [(order, delay) for order in ARX_ORDERS for delay in ARX_DELAYS]


def n4sid(u, y):
    frame = pd.DataFrame(np.hstack([u[: len(y)], y])).rename(columns=str)
    names = list(frame.columns)

    @cache
    def subspace(horizon):
        found = NFourSID(frame, names[u.shape[1] :], names[: u.shape[1]], num_block_rows=horizon)
        found.subspace_identification()
        return found

    def simulate(order, horizon):
        if order > (horizon - 1) * y.shape[1] or len(y) < 2 * horizon * (len(names) + 1):
            return None
        model = subspace(horizon).system_identification(rank=order)[0]
        poles, basis = np.linalg.eig(model.a)
        drives = np.linalg.solve(basis, model.b) @ u.T
        states = np.array([signal.lfilter([0, 1], [1, -pole], drive) for pole, drive in zip(poles, drives)])
        return (model.c @ basis @ states).real.T + u @ model.d.T

    return simulate, [(order, horizon) for horizon in N4SID_HORIZONS for order in N4SID_ORDERS]


def tuned(method, u, y):
    """The simulation of all of u, from the first outputs y."""

    def trained(count):
        centre, unit = y[:count].mean(axis=0), y[:count].std(axis=0)
        simulate, settings = method((u - u[:count].mean(axis=0)) / u[:count].std(axis=0).clip(1e-12), (y[:count] - centre) / unit)
        return lambda setting: None if (found := simulate(*setting)) is None else centre + unit * found, settings

    split = 2 * len(y) // 3
    simulate, settings = trained(split)
    scores = {setting: fit_of(y[split:], found[split : len(y)]) for setting in settings if (found := simulate(setting)) is not None}
    simulate, _ = trained(len(y))
    # A setting that explodes when it is fitted again gives way to the next.
    for setting in sorted(scores, key=scores.get, reverse=True):
        if fit_of(y, (found := simulate(setting))[: len(y)]) > 0:
            return found
    return np.tile(y.mean(axis=0), (len(u), 1))


def race(ours, u, y) -> dict:
    half = len(y) // 2
    answer = ours.ask(inputs=u.tolist(), outputs=y[:half].tolist())
    row = {"ours": fit_of(y[half:], np.array(answer["simulated"], dtype=float)[half:]), "ours, s": answer["seconds"]}
    for name, method in (("ARX", arx), ("N4SID", n4sid)):
        began = time.process_time()
        row[name] = fit_of(y[half:], tuned(method, u, y[:half])[half:])
        row[f"{name}, s"] = time.process_time() - began
    return {**row, "order": answer["order"], "not converged": int(answer["status"] != "converged")}


def show(name, row) -> None:
    print(f"{name}: " + ", ".join(f"{key.replace(', s', ' seconds')} {value:.1f}".removesuffix(".0") for key, value in row.items()), flush=True)


def main() -> None:
    filters = harness.filters()
    ours = harness.OurSide()
    np.seterr(all="ignore")
    for group in (records.daisy, records.measured):
        if not filters or group.__name__ in filters:
            for name, u, y in group():
                show(name, race(ours, u, y))
    for kind in records.KINDS if not filters or "simulated" in filters else ():
        rows = pd.DataFrame([race(ours, u, y) for u, y in records.of_kind(kind)])
        behind = (rows["ours"] < rows[["ARX", "N4SID"]].max(axis=1) - 3).sum()
        show(f"{kind}, medians of {len(rows)}", {**rows.median(), "not converged": rows["not converged"].sum(), "over 3 points behind": behind})
    ours.close()


if __name__ == "__main__":
    main()
