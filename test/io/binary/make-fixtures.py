"""Writes fixtures.json: tiny files, and the values that NumPy, SciPy and Pillow give for them."""
import base64, io, json, pathlib, struct, zipfile, zlib
import numpy as np, scipy.io, scipy.sparse as sp
from PIL import Image

files, images = {}, {}
text = lambda data: base64.b64encode(data).decode()

def flat(a):
    a = np.asarray(a.toarray() if sp.issparse(a) else a, float)
    return " ".join(map(repr, [*(*a.shape, 1, 1)[:2], *a.ravel().tolist()]))

def add(name, write, variables):
    """A variable given as a string is refused with that string in the message."""
    write(out := io.BytesIO())
    files[name] = {"bytes": text(out.getvalue()),
                   "values": {k: flat(v) for k, v in variables.items() if not isinstance(v, str)},
                   "refused": {k: v for k, v in variables.items() if isinstance(v, str)}}

def npy(name, a, expected=None, version=None):
    add(name + ".npy", lambda f: np.lib.format.write_array(f, a, version), {"": expected or a})

A = np.array([[1.5, 0, -3], [0, 0.1, 6e10]])
for code in "i1 u1 <i2 >i2 >u2 <i4 >u4 <i8 >i8 <u8".split():
    info = np.iinfo(code)
    npy(code, np.array([[info.min, 1, 2], [info.min // 7 >> 20, 100, info.max - (2047 if info.bits == 64 else 0)]], code))
for code in "<f2 >f2 <f4 >f4 <f8 >f8".split():
    npy(code, np.array([[0.1, -0.0, 3e-7], [-np.inf, np.nan, 65504]], code))
npy("bool", A > 0); npy("fortran", np.asfortranarray(A)); npy("scalar", np.array(2.5)); npy("vector", A[0])
npy("empty", np.zeros((0, 3))); npy("v2", A, version=(2, 0)); npy("v3", A, version=(3, 0))
npy("complex", A + 1j, "a.real"); npy("cube", np.ones((1, 2, 2)), "two dimensions"); npy("text", np.array(["a"]), "text")
npy("objects", np.array([None]), "objects"); npy("records", np.zeros(1, [("shape", "f8")]), "records")
npy("dates", np.array(["2020-01-01"], "M8[D]"), "dates")

arrays = {"A": A, "größe": A[1], "format": np.array("abc")}
add("savez.npz", lambda f: np.savez(f, **arrays), {**arrays, "format": "text"})
add("compressed.npz", lambda f: np.savez_compressed(f, **arrays), {**arrays, "format": "text"})
limit, zipfile.ZIP64_LIMIT = zipfile.ZIP64_LIMIT, 10
add("zip64.npz", lambda f: np.savez_compressed(f, A=A, b=A[0]), {"A": A, "b": A[0]})
zipfile.ZIP64_LIMIT = limit
S = sp.csr_array(A)
repeats = sp.csc_array(([1.0, 2, 4], [1, 0, 1], [0, 3, 3]), (2, 2))
for name, a in dict(csr=S, csc=S.tocsc(), coo=S.tocoo(), repeats=repeats, coo1=sp.coo_array(A[0]), csr1=sp.csr_array(A[0])).items():
    add(name + ".npz", lambda f: sp.save_npz(f, a), {"": a})
for name, a, word in [("bsr", S.tobsr(), "tocsr"), ("dia", S.todia(), "tocsr"), ("complex", S * 1j, "complex")]:
    add(name + ".npz", lambda f: sp.save_npz(f, a), {"": word})

good = dict(A=A, single=A.astype("f4"), i=np.array([[-7]], "i1"), long=np.array([[-2**40, 5]]), flag=A > 0,
            S=S, L=S > 0, Z=sp.csc_array((2, 3)), empty=np.zeros((0, 0)))
bad = dict(z=(A + 1j, "real(x)"), c=(np.array([1, "a"], object), "cell"), s=({"a": 1}, "struct"), t=("hi", "char"),
           cube=(np.ones((1, 2, 2)), "two dimensions"), sz=(S * 1j, "sparse complex"))
for name in "plain", "compressed":
    add(name + ".mat", lambda f: scipy.io.savemat(f, {**good, **{k: v[0] for k, v in bad.items()}}, do_compression=name != "plain"),
        {**good, "s.a": np.array([[1]]), **{k: v[1] for k, v in bad.items()}})

B = np.array([[1.25, 2, 0], [4, 0, 1e-30], [7, 8, 9]])
for symmetry, a in ("general", A), ("symmetric", B + B.T), ("skew-symmetric", B - B.T):
    add(f"array-{symmetry}.mtx", lambda f: scipy.io.mmwrite(f, a, symmetry=symmetry), {"": a})
    add(f"sparse-{symmetry}.mtx", lambda f: scipy.io.mmwrite(f, sp.coo_array(a), symmetry=symmetry), {"": a})
add("integer.mtx", lambda f: scipy.io.mmwrite(f, S.astype(int)), {"": S.astype(int)})
add("pattern.mtx", lambda f: scipy.io.mmwrite(f, S, field="pattern"), {"": A != 0})
add("complex.mtx", lambda f: scipy.io.mmwrite(f, A * 1j), {"": "imaginary"})

# Any bytes are valid filtered lines. Pillow keeps only the high byte of 16-bit colour.
random = np.random.default_rng(1)
chunk = lambda kind, data: struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
adam7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
for colour, samples, depths in (0, 1, [1, 2, 4, 8, 16]), (2, 3, [8, 16]), (3, 1, [1, 2, 4, 8]), (4, 2, [8, 16]), (6, 4, [8, 16]):
    for depth in depths:
        for interlace, w, h in (0, 5, 6), (1, 9, 9), (1, 3, 2):
            lines = [-(-len(range(x, w, dx)) * samples * depth // 8)
                     for x, y, dx, dy in (adam7 if interlace else [(0, 0, 1, 1)]) if x < w for _ in range(y, h, dy)]
            data = zlib.compress(b"".join(bytes([(k + 4) % 5]) + random.bytes(n) for k, n in enumerate(lines)))
            palette = chunk(b"PLTE", random.bytes(3 << depth)) + chunk(b"tRNS", random.bytes(1 << depth - 1)) if colour == 3 else b""
            png = (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">II5B", w, h, depth, colour, 0, 0, interlace))
                   + palette + chunk(b"IDAT", data[:7]) + chunk(b"IDAT", data[7:]) + chunk(b"IEND", b""))
            image = Image.open(io.BytesIO(png))
            pixels = (np.array(image) >> 8).astype("u1").repeat(3) if (colour, depth) == (0, 16) else image.convert("RGBA" if colour > 2 else "RGB")
            images[f"type {colour}, {depth} bits, {w} × {h}{', interlaced' * interlace}"] = {"bytes": text(png), "pixels": text(pixels.tobytes())}

pathlib.Path(__file__).with_name("fixtures.json").write_text(json.dumps({"files": files, "images": images}, indent=2, ensure_ascii=False) + "\n")
