"""`fit` beside scikit-learn and abess, on held-out rows of real tables: fit.py [TABLE_FILTER…] -- COMMAND_OF_OUR_SIDE…"""

import tempfile
import time
from pathlib import Path

import abess
import numpy as np
import pandas as pd
from sklearn.datasets import load_diabetes
from sklearn.linear_model import LassoCV, LogisticRegressionCV
from sklearn.model_selection import KFold, StratifiedKFold, train_test_split
from sklearn.preprocessing import PolynomialFeatures

import harness
from real_tables import CLASSIFICATIONS, REGRESSIONS, Table, encoded
from swaps import forward_with_swaps, least_squares_step, logistic_loss, logistic_step, residual

#: Small tables get more, as their test errors are noisier.
SPLITS = {"small": 10, "large": 4}
LARGE_ENTRIES = 40_000
MANY_ROWS = 2000
SUBSET_SIZES = (2, 3, 5, 8, 12)
#: For classes the peer refits every swap, which takes too long on wider tables.
MOST_REFITTED_COLUMNS = 60


class Ours(harness.OurSide):
    def __init__(self, scratch: Path):
        super().__init__()
        self.scratch = scratch

    def fit(self, frame, y, training, test, options: dict) -> dict:
        files = {"training": str(self.scratch / "training.csv"), "test": str(self.scratch / "test.csv")}
        frame.iloc[training].assign(TARGET=y[training]).to_csv(files["training"], index=False)
        frame.iloc[test].to_csv(files["test"], index=False)
        return self.ask(**files, options=options)


def peers(classes: int, rows: int) -> dict:
    """With many rows, liblinear and the sequential search of abess take minutes, so their quicker siblings stand in."""
    search = {"cv": 5, "path_type": "gs" if rows > MANY_ROWS else "seq"}
    if classes == 0:
        return {"scikit-learn": LassoCV(cv=KFold(5, shuffle=True, random_state=0), max_iter=5000), "abess": abess.LinearRegression(**search)}
    folds = StratifiedKFold(5, shuffle=True, random_state=0)
    solver = "liblinear" if classes == 2 and rows <= MANY_ROWS else "saga"
    logistic = LogisticRegressionCV(Cs=np.logspace(-2.5, 2, 10), penalty="l1", solver=solver, tol=1e-3, max_iter=300, cv=folds, random_state=0)
    return {"scikit-learn": logistic, "abess": (abess.LogisticRegression if classes == 2 else abess.MultinomialRegression)(**search)}


def columns_used(model, owners: np.ndarray) -> int:
    weights = np.atleast_2d(model.coef_)
    return len(set(owners[(weights != 0).any(axis=0 if isinstance(model, LogisticRegressionCV) or len(weights) == 1 else 1)]))


def compare(table: Table, ours: Ours, kind: str) -> dict[str, np.ndarray]:
    """For each side, the means over the splits of its test error, its columns and its seconds."""
    frame, y = table.load()
    is_classes = kind == "classification"
    y = np.unique(y, return_inverse=True)[1] if is_classes else y.astype(float)
    results = {}
    for seed in range(SPLITS["large" if frame.size > LARGE_ENTRIES else "small"]):
        training, test = train_test_split(np.arange(len(y)), test_size=0.3, random_state=seed, stratify=y if is_classes else None)
        error = lambda guess: np.mean(guess != y[test] if is_classes else (guess - y[test]) ** 2)
        answer = ours.fit(frame, y, training, test, {"kind": kind})
        results.setdefault("quasinorm", []).append((error(np.array(answer["predictions"])), answer["columns"], answer["seconds"]))
        X, owners = encoded(frame, training)
        for name, model in peers(y.max() + 1 if is_classes else 0, len(y)).items():
            start = time.perf_counter()
            model.fit(X[training], y[training])
            seconds = time.perf_counter() - start
            results.setdefault(name, []).append((error(model.predict(X[test])), columns_used(model, owners), seconds))
    return {name: np.mean(rows, axis=0) for name, rows in results.items()}


def report(kind: str, tables: list[Table], ours: Ours) -> None:
    unit = "points more wrong" if kind == "classification" else "times the squared error"
    print(f"{kind}: beside scikit-learn, {unit}, share of the columns, and share of the time", flush=True)
    ratios = {"quasinorm": [], "abess": []}
    show = lambda pick: "; ".join(f"{name} {', '.join(f'{value:.3f}' for value in pick(rows))}" for name, rows in ratios.items())
    for table in tables:
        means = compare(table, ours, kind)
        base = means["scikit-learn"]
        for name, rows in ratios.items():
            excess = 100 * (means[name][0] - base[0]) if kind == "classification" else means[name][0] / base[0]
            rows.append([excess, *(means[name][1:] / np.maximum(base[1:], [1, 0]))])
        print(f"  {table.name} (error {base[0]:.4g} on {base[1]:.1f} columns): {show(lambda rows: rows[-1])}", flush=True)
    print(f"  mean: {show(lambda rows: np.mean(rows, axis=0))}\n  median: {show(lambda rows: np.median(rows, axis=0))}", flush=True)


def print_ratios(measure: str, ratios: dict[str, list[float]]) -> None:
    for name, each in ratios.items():
        each = np.array(each)
        counts = f"above ours in {(each > 1 + 1e-7).sum()} and below in {(each < 1 - 1e-7).sum()} of {len(each)}"
        print(f"nonzeros: the {measure} of {name} is {counts}; mean ratio {each.mean():.3f}", flush=True)


def numeric_columns(table: Table) -> tuple[np.ndarray, np.ndarray]:
    frame, y = table.load()
    return encoded(frame.select_dtypes("number"), np.arange(len(y)))[0], y


def our_subset(ours: Ours, X: np.ndarray, y: np.ndarray, kind: str, size: int) -> dict:
    rows = np.arange(len(y))
    return ours.fit(pd.DataFrame(X).add_prefix("x"), y, rows, rows, {"kind": kind, "nonzeros": size})


def report_subsets(tables: list[Table], ours: Ours) -> None:
    ratios = {"abess": [], "forward selection with swaps": []}
    for X, y in map(numeric_columns, tables):
        y = y - y.mean()
        for size in (size for size in SUBSET_SIZES if size < X.shape[1]):
            own = np.linalg.norm(our_subset(ours, X, y, "regression", size)["predictions"] - y)
            support = np.flatnonzero(abess.LinearRegression(support_size=[size]).fit(X, y).coef_)
            ratios["abess"].append(np.linalg.norm(residual(X, y, support)) / own)
            ratios["forward selection with swaps"].append(forward_with_swaps(least_squares_step(X, y), size) / own)
    print_ratios("residual", ratios)


def report_class_subsets(tables: list[Table], ours: Ours) -> None:
    ratios = []
    for X, y in map(numeric_columns, tables):
        y = np.unique(y, return_inverse=True)[1]
        step = logistic_step(X, y)
        for size in (size for size in SUBSET_SIZES if size < X.shape[1] <= MOST_REFITTED_COLUMNS):
            own = logistic_loss(X, y, our_subset(ours, X, y, "classification", size)["support"])
            ratios.append(forward_with_swaps(step, size) / own)
    print_ratios("classes' loss", {"forward selection with swaps": ratios})


def report_proofs(ours: Ours) -> None:
    """The diabetes table with its squares and products, as in Efron et al. The square of its two-valued column is that column."""
    X, y = load_diabetes(return_X_y=True)
    expansion = PolynomialFeatures(2, include_bias=False).fit(X)
    frame = pd.DataFrame(expansion.transform(X), columns=expansion.get_feature_names_out()).drop(columns="x1^2")
    rows = np.arange(len(y))
    answers = [ours.fit(frame, y, rows, rows, {"nonzeros": size, "certify": True}) for size in range(1, 8)]
    proved, slowest = sum(answer["optimal"] for answer in answers), max(answer["seconds"] for answer in answers)
    print(f"nonzeros: {proved} of the sizes 1 to 7 proved best on diabetes with {frame.shape[1]} columns, the slowest in {slowest:.2f} s", flush=True)


def main() -> None:
    filters = harness.filters()
    wanted = lambda part, tables: [table for table in tables if not filters or part in filters or table.name in filters]
    with tempfile.TemporaryDirectory() as scratch:
        ours = Ours(Path(scratch))
        for kind, tables in (("regression", REGRESSIONS), ("classification", CLASSIFICATIONS)):
            if wanted(kind, tables):
                report(kind, wanted(kind, tables), ours)
        if wanted("nonzeros", REGRESSIONS):
            report_subsets(wanted("nonzeros", REGRESSIONS), ours)
        if wanted("nonzeros", CLASSIFICATIONS):
            report_class_subsets(wanted("nonzeros", CLASSIFICATIONS), ours)
        if not filters or "proofs" in filters:
            report_proofs(ours)
        ours.close()


if __name__ == "__main__":
    main()
