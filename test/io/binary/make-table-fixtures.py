"""Writes table-fixtures.json: tiny workbooks, Parquet and HDF5 files, and the values that were put in them."""
import base64, datetime as dt, gzip, json, pathlib, tempfile, uuid
from decimal import Decimal
import duckdb, h5py, hdf5storage, numpy as np, openpyxl, pandas as pd, polars as pl, pyarrow as pa, pyarrow.parquet as pq
import scipy.io, scipy.sparse as sp, xlsxwriter
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904

folder = tempfile.TemporaryDirectory()
workbooks, parquet, matrices = {}, {}, {}

def written(name, write):
    write(str(path := pathlib.Path(folder.name, name)))
    return base64.b64encode(path.read_bytes()).decode()

# What a reader should give is kept as one string of JSON, so that no formatter or parser changes it.
packed = lambda value: json.dumps(value, ensure_ascii=False)

# Workbooks. Each cell is a value, its format, and what it should be read as.
MOMENT = dt.datetime(2024, 2, 29, 13, 5, 7, 250000)
CELLS = [(1.5, None, 1.5), (-3e-200, None, -3e-200), (6.02e23, None, 6.02e23), ("007", None, "007"), (True, None, True), (False, None, False),
         (" a <&> ü\n😀", None, " a <&> ü\n😀"), (0.25, "0%", 0.25), (7, "00000", "00007"), (12345678, "000\\-00\\-0000", "012-34-5678"),
         (7.5, "00000", 7.5), (3, '0.0 "days"', 3), (3, "[Red]0.00E+00", 3), (3, "#,##0 [$USD]", 3), (3, "General\\ \\m", 3),
         (dt.date(2024, 3, 31), "d mmm yyyy", "2024-03-31"), (dt.datetime(1999, 12, 31), "yyyy-mm-dd hh:mm", "1999-12-31"),
         (MOMENT, "mm-dd-yy", "2024-02-29T13:05:07.250"), (dt.time(6, 30), "h:mm", "06:30:00"),
         (dt.timedelta(hours=36, seconds=1), "[h]:mm:ss", "36:00:01"), (1e9, "yyyy-mm-dd", 1e9)]
READ = [[read] for _, _, read in CELLS]
sheet = lambda name, rows, hidden=False: dict(name=name, hidden=hidden, rows=rows)

def by_openpyxl(path, from1904=False, iso=False):
    book = openpyxl.Workbook(iso_dates=iso)
    if from1904: book.epoch = CALENDAR_MAC_1904
    book.active.title = "cells"
    for k, (value, code, _) in enumerate(CELLS):
        cell = book.active.cell(k + 1, 1, value)
        if code: cell.number_format = code
    more = book.create_sheet("R&D")
    more["B2"], more["D2"], more["A4"] = "=SUM(A1:A3)", "#N/A", CellRichText("ri", TextBlock(InlineFont(b=True), "ch"))
    more["XFD1048576"].number_format = "0.0"
    more.sheet_state = "veryHidden"
    book.save(path)

for name, options in {"openpyxl": {}, "openpyxl-1904": dict(from1904=True), "openpyxl-iso": dict(iso=True)}.items():
    workbooks[name + ".xlsx"] = dict(bytes=written("a.xlsx", lambda path: by_openpyxl(path, **options)), expected=packed(
        [sheet("cells", READ), sheet("R&D", [[], [None, "=SUM(A1:A3)", None, "#N/A"], [], ["rich"]], True)]))

def by_xlsxwriter(path, **options):
    book = xlsxwriter.Workbook(path, options)
    cells, chart, more = book.add_worksheet("cells"), book.add_chartsheet("chart"), book.add_worksheet("more")
    for k, (value, code, _) in enumerate(CELLS): cells.write(k, 0, value, code and book.add_format({"num_format": code}))
    line = book.add_chart({"type": "line"}); line.add_series({"values": "=cells!A1:A2"}); chart.set_chart(line)
    for k, (formula, value) in enumerate([("=1+2", 3), ("=1/0", "#DIV/0!"), ('="a"', "a"), ("=1>0", True)]):
        more.write_formula(0, k, formula, None, value)
    more.write_formula(0, 4, "=A1*2")
    more.write_rich_string(1, 0, "ri", book.add_format({"bold": True}), "ch"); more.write(1, 1, "a\x01_x0041_")
    more.hide(); book.close()

for name, options in {"xlsxwriter": {}, "xlsxwriter-1904": dict(date_1904=True), "xlsxwriter-inline": dict(constant_memory=True)}.items():
    workbooks[name + ".xlsx"] = dict(bytes=written("a.xlsx", lambda path: by_xlsxwriter(path, **options)), expected=packed(
        [sheet("cells", READ), sheet("more", [[3, "#DIV/0!", "a", True, "=A1*2"], ["rich", "a\x01_x0041_"]], True)]))

# Parquet. A column is its name, its cells, and whether it is an index.
def add_parquet(name, write, columns, index=()):
    expected = [[k, v, True] for k, v in index] + [[k, v, False] for k, v in (columns.items() if isinstance(columns, dict) else columns)]
    parquet[name + ".parquet"] = dict(bytes=written("a.parquet", write), expected=packed(expected))

PLAIN = dict(x=[1.5, None, -2.0, 1e300, 1.5], n=[1, 2, None, -4, 5], word=["007", None, "ü", "", "007"], flag=[True, False, None, True, True])
arrow = lambda table, **options: lambda path: pq.write_table(table, path, store_schema=False, **options)
for codec in "none snappy gzip zstd brotli lz4".split():
    add_parquet(codec, arrow(pa.table(PLAIN), compression=codec, write_statistics=False), PLAIN)
add_parquet("lz4-nulls", arrow(pa.table({"x": pa.array([None, None], pa.float64())}), compression="lz4"), {"x": [None, None]})
add_parquet("groups-v2", arrow(pa.table(PLAIN), row_group_size=2, data_page_version="2.0", write_statistics=False), PLAIN)
add_parquet("checksums", arrow(pa.table({"x": [1.5, 2.5]}), compression="none", write_page_checksum=True), {"x": [1.5, 2.5]})
add_parquet("runs", arrow(pa.table({"x": [1, 2, 3] * 40}), compression="none"), {"x": [1, 2, 3] * 40})
add_parquet("no-rows", arrow(pa.table(PLAIN).slice(0, 0)), {k: [] for k in PLAIN})
add_parquet("one-name", arrow(pa.table([[1], [2], [3]], ["a", "a", "a.b"])), [("a", [1]), ("a", [2]), ("a.b", [3])])
add_parquet("int96", arrow(pa.table({"t": [MOMENT, None]}), use_deprecated_int96_timestamps=True), {"t": ["2024-02-29T13:05:07.250", None]})
add_parquet("polars", pl.DataFrame(PLAIN).write_parquet, PLAIN)
TYPES = dict(
    long=([5, 2**53 + 1, -2**63], pa.int64(), [5, str(2**53 + 1), str(-2**63)]), u64=([None, 1, 2**64 - 1], pa.uint64(), [None, 1, str(2**64 - 1)]),
    u32=([0, None, 2**32 - 1], pa.uint32(), None), i8=([-128, None, 127], pa.int8(), None), nothing=([None] * 3, pa.null(), None),
    f16=(np.array([0.5, -65504, np.nan], "f2"), pa.float16(), [0.5, -65504, None]), f32=([0.1, None, 2], pa.float32(), [float(np.float32(0.1)), None, 2]),
    money=([Decimal("0.30"), None, Decimal("-12.35")], pa.decimal128(9, 2), [0.3, None, -12.35]),
    wide=([Decimal("1.1"), Decimal(10**18 + 1), None], pa.decimal128(38, 18), [1.1, str(10**18 + 1), None]),
    day=([dt.date(1, 1, 1), None, dt.date(2024, 2, 29)], pa.date32(), ["0001-01-01", None, "2024-02-29"]),
    ns=([-1, 0, None], pa.timestamp("ns"), ["1969-12-31T23:59:59.999999999", "1970-01-01T00:00:00", None]),
    utc=([1000, None, 0], pa.timestamp("ms", "Asia/Tokyo"), ["1970-01-01T00:00:01Z", None, "1970-01-01T00:00:00Z"]),
    midnights=([dt.datetime(2020, 1, 2), None, dt.datetime(1900, 1, 1)], pa.timestamp("us"), ["2020-01-02", None, "1900-01-01"]),
    time=([dt.time(1, 2, 3, 4), None, dt.time()], pa.time64("us"), ["01:02:03.000004", None, "00:00:00"]),
    raw=([b"ab", b"\xff\0", None], pa.binary(), ["ab", "0xff00", None]),
    list=([[1, None, 2**60], [], None], pa.list_(pa.int64()), [f'[1,null,"{2**60}"]', "[]", None]),
    struct=([dict(a=1.5, b="x"), None, dict(a=None, b="")], pa.struct([("a", pa.float64()), ("b", pa.string())]), ['{"a":1.5,"b":"x"}', None, '{"a":null,"b":""}']),
    last=([1, 2, 3], pa.int32(), None))
add_parquet("types", arrow(pa.table({k: pa.array(v, t) for k, (v, t, _) in TYPES.items()}), write_statistics=False),
            {k: read or v for k, (v, _, read) in TYPES.items()})
ID = str(uuid.UUID(int=2**100 + 7))
add_parquet("duckdb", lambda path: duckdb.sql(f"""copy (select 1.25::decimal(4, 2) d, -7.001::decimal(18, 3) e, '{ID}'::uuid id, interval '1 month 2 days 3 seconds' gap,
    'b'::enum('a', 'b') kind, '[1]'::json j, timestamp '2020-01-02 03:04:05' t, [interval 1 day] gaps) to '{path}'"""),
    dict(d=[1.25], e=[-7.001], id=[ID], gap=["P1M2DT3S"], kind=["b"], j=["[1]"], t=["2020-01-02T03:04:05"], gaps=['["0x000000000100000000000000"]']))
frame = pd.DataFrame({"kind": pd.Categorical(["b", None, "a"])})
for name, index, read in [("default", frame.index, []), ("range", pd.RangeIndex(10, 4, -2), [("", [10, 8, 6])]),
                          ("named-range", pd.RangeIndex(3, name="id"), [("id", [0, 1, 2])]), ("labels", pd.Index(list("xyz")), [("", list("xyz"))]),
                          ("levels", pd.MultiIndex.from_arrays([[1, 1, 2], [4, 7, 5]], names=["kind", None]), [("kind", [1, 1, 2]), ("", [4, 7, 5])])]:
    add_parquet("pandas-" + name, lambda path: pq.write_table(pa.Table.from_pandas(frame.set_axis(index)), path), {"kind": ["b", None, "a"]}, read)
periods = {unit: pd.period_range("1969-12-31", periods=2, freq=unit) for unit in ["D", "M", "Q", "Q-MAR", "Y"]}
waits = {unit: pd.to_timedelta([90000, None], unit="s").as_unit(unit) for unit in ["s", "ns"]}
add_parquet("pandas-counts", pd.DataFrame(periods | waits).to_parquet,
            {k: [str(period) for period in v] for k, v in periods.items()} | {k: ["25:00:00", None] for k in waits})
add_parquet("fastparquet", lambda path: frame.set_axis(pd.Index([3, 9, 4], name="id")).to_parquet(path, engine="fastparquet"),
            {"kind": ["b", None, "a"]}, [("id", [3, 9, 4])])

# MATLAB and HDF5. A variable given as a string is refused with that string in the message.
def add_matrices(name, write, variables):
    rows = lambda a: dict(shape=a.shape, rows=(a.toarray() if sp.issparse(a) else a).astype(float).tolist(), sparse=sp.issparse(a))
    data = base64.b64decode(written(name, write))
    matrices[name] = dict(gzip=base64.b64encode(gzip.compress(data, mtime=0)).decode(),
                          expected=packed({k: v if isinstance(v, str) else rows(v) for k, v in variables.items()}))

A = np.array([[1.5, 0, -3], [0, 0.1, 6e10]])
S = sp.csc_array(A)
pair = np.array([[(np.ones((1, 1)),), (np.ones((1, 1)),)]], [("a", object)])
saved = dict(A=A, data=dict(X=A, note="hi", inner=dict(y=A[:1].T), none=np.zeros((0, 3))), pair=pair)
read = {"A": A, "data": "data.X", "data.X": A, "data.note": "char", "data.inner": "data.inner.y", "data.inner.y": A[:1].T,
        "data.none": np.zeros((0, 3)), "pair": "1 × 2 struct array"}
for name in "structs", "compressed-structs":
    add_matrices(name + ".mat", lambda path: scipy.io.savemat(path, {**saved, "s": dict(S=S)}, do_compression=name != "structs"), {**read, "s": "s.S", "s.S": S})

classes = {code: np.array([[np.iinfo(code).min >> 12 << 12, 1, 100]], code) for code in "i1 u1 i2 u2 i4 u4 i8 u8".split() if code != "i1"}
classes |= dict(i1=np.array([[-128, 127]], "i1"), single=A.astype("f4"), flag=A > 0, chunked=np.arange(600.0).reshape(20, 30) % 7)
def by_hdf5storage(path):
    others = dict(z=A + 1j, c=np.array([[1.0, "a"]], object), cube=np.ones((2, 1, 2)))
    hdf5storage.writes({**saved, **classes, **others}, filename=path, options=hdf5storage.Options(store_python_metadata=False, compress_size_threshold=1000))
    with h5py.File(path, "a") as file:
        # hdf5storage writes neither sparse matrices nor objects, so these follow MATLAB's layout.
        for name, a in dict(S=S, Z=sp.csc_array((2, 3))).items():
            group = file.create_group(name)
            group.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=np.uint64(2))
            group["jc"] = a.indptr.astype("u8")
            if a.nnz: group["ir"], group["data"] = a.indices.astype("u8"), a.data
        file["t"] = np.array([[0xDD000000, 2, 1, 1, 1, 1]], "u4")
        file["t"].attrs.update(MATLAB_class=np.bytes_("table"), MATLAB_object_decode=np.int32(3))
add_matrices("v73.mat", by_hdf5storage, {**read, **classes, "z": "real(x)", "c": "cell", "cube": "two dimensions", "S": S, "Z": sp.csc_array((2, 3)), "t": "table2array"})

def by_h5py(path):
    with h5py.File(path, "w") as file:
        file["g/A"], file["g/loop"], file["v"], file["one"], file["flag"] = A, file["/"], A[0], 2.5, A > 0
        file["big"], file["half"], file["text"], file["cube"] = A.astype(">f8"), A[:1].astype("f2"), "a", np.ones((1, 1, 1))
        file["soft"], file["away"] = h5py.SoftLink("/g/A"), h5py.ExternalLink("other.h5", "/A")
        file.create_dataset("checked", data=np.array([[1234.5]]), fletcher32=True)
        file.create_dataset("lzf", data=A, compression="lzf")
        layout = h5py.VirtualLayout((2,), "f8"); layout[:] = h5py.VirtualSource("other.h5", "A", (2,)); file.create_virtual_dataset("virtual", layout)
add_matrices("plain.h5", by_h5py, {"g.A": A, "v": A[:1].T, "one": np.array([[2.5]]), "flag": A > 0, "big": A, "half": A[:1], "text": "text", "cube": "two dimensions",
                                   "soft": "/g/A", "away": "not followed", "checked": np.array([[1234.5]]), "lzf": "gzip", "virtual": "not followed"})

def unreadable(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("outside", (2,), "f8", external=[("outside.bin", 0, 16)])
        file.create_dataset("huge", (10**5, 10**5), "f8", chunks=(10, 10))
        file.create_dataset("chunk", (1, 1), "f8", maxshape=(None, None), chunks=(8192, 8192))
        file["long"] = np.array([2**53 + 1])
add_matrices("unreadable.h5", unreadable, {"outside": "not followed", "huge": "limit of 134217728", "chunk": "limit of 268435456", "long": "9007199254740993"})

everything = dict(workbooks=workbooks, parquet=parquet, matrices=matrices)
pathlib.Path(__file__).with_name("table-fixtures.json").write_text(json.dumps(everything, indent=2, ensure_ascii=False) + "\n")
