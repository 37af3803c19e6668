"""Writes fixtures/saved-tables.json: four small tables, each as pandas, openpyxl, SciPy and others save it."""
import base64, bz2, json, pathlib, tempfile, zipfile
import arff, hdf5storage, numpy as np, pandas as pd, scipy.io

files = {}

def add(name, write):
    with tempfile.TemporaryDirectory() as folder:
        write(path := f"{folder}/{name}")
        files[name] = base64.b64encode(pathlib.Path(path).read_bytes()).decode()

def zipped(members):
    def write(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in members.items():
                archive.writestr(name, text)
    return write

def workbook(frame):
    def write(path):
        with pd.ExcelWriter(path, engine="openpyxl") as book:
            pd.DataFrame({"About": ["Made up"]}).to_excel(book, sheet_name="Notes", index=False)
            frame.to_excel(book, sheet_name="Data", index=False, startrow=2, startcol=1)
            book.sheets["Data"]["B1"] = "Results"
            frame.head(5).to_excel(book, sheet_name="First five", index=False)
    return write

def weka(frame):
    kinds = [(name, "REAL" if frame[name].dtype.kind in "fi" else "STRING") for name in frame]
    rows = [[None if cell != cell else cell for cell in row] for row in frame.values.tolist()]
    return lambda path: pathlib.Path(path).write_text(arff.dumps({"relation": "t", "attributes": kinds, "data": rows}))

random = np.random.default_rng(0)
# y = 3a − 2c
linear = pd.DataFrame({"a": random.integers(-20, 20, 16) / 4, "b": random.integers(0, 90, 16) / 10, "c": random.integers(1, 30, 16)})
linear["y"] = 3 * linear.a - 2 * linear.c
# The cell (i, j) is (i + 1)(j + 2), and the diagonal is unknown.
full = np.outer(np.arange(1, 6), np.arange(2, 7)).astype(float)
grid = pd.DataFrame(np.where(np.eye(5), np.nan, full), columns=list("pqrst"))
ratings = pd.DataFrame([(f"{i:03}", 1234567890123456789 + j, full[i, j]) for i in range(5) for j in range(5) if i != j], columns=["user", "item", "stars"])
# y[t] = y[t − 1] / 2 + u[t − 1]
u = random.integers(-4, 5, 40).astype(float)
record = pd.DataFrame({"u": u, "y": np.convolve(u, np.r_[0, 0.5 ** np.arange(39)])[:40].round(9)})

for key, frame in {"linear": linear, "grid": grid, "ratings": ratings, "record": record}.items():
    text = frame.to_csv(index=False)
    add(f"{key}.csv.bz2", lambda path: pathlib.Path(path).write_bytes(bz2.compress(text.encode())))
    add(f"{key}.zip", zipped({"set/README.txt": "Made up", "set/data.csv": text, "__MACOSX/set/._data.csv": "x"}))
    add(f"{key}.xlsx", workbook(frame.astype({"item": str}) if key == "ratings" else frame))
    add(f"{key}.parquet", frame.set_axis([f"r{i}" for i in range(len(frame))]).to_parquet)
    add(f"{key}.json", frame.to_json)
    add(f"{key}.arff", weka(frame))
    add(f"{key}.german.csv", lambda path: frame.to_csv(path, sep=";", decimal=","))

for orient in ["split", "index", "records"]:
    add(f"linear.{orient}.json", lambda path: linear.to_json(path, orient=orient))
add("linear.csv.tar.gz", lambda path: linear.to_csv(path, index=False))
add("both.zip", zipped({"a/X.csv": linear[["a", "b", "c"]].to_csv(index=False), "a/y.csv": linear.y.to_csv(index=False)}))
struct = {"data": {"X": linear[["a", "b", "c"]].values, "y": linear[["y"]].values}}
add("struct.mat", lambda path: scipy.io.savemat(path, struct, do_compression=True))
add("struct73.mat", lambda path: hdf5storage.savemat(path, struct, format="7.3", store_python_metadata=False))

saved = {"linear": linear.values.tolist(), "files": files}
pathlib.Path(__file__).with_name("fixtures").joinpath("saved-tables.json").write_text(json.dumps(saved, indent=2) + "\n")
