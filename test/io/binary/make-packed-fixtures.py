"""Writes packed-fixtures.json: tiny images and archives, and what Pillow, tifffile and Python read in them."""
import base64, bz2, io, json, pathlib, struct, tarfile, zipfile
import imagecodecs, numpy as np, tifffile
from PIL import Image, ImageOps

images, files = {}, {}
text = lambda data: base64.b64encode(data).decode()
random = np.random.default_rng(1)

def written(write):
    write(out := io.BytesIO())
    return out.getvalue()

def image(name, data, pixels, peak, warning=None):
    """The planes are stored one after another, in the type that NumPy has for them."""
    a = np.atleast_3d(pixels)
    images[name] = {"bytes": text(data), "shape": " ".join(map(str, a.shape)), "type": a.dtype.str[1:],
                    "planes": text(a.transpose(2, 0, 1).astype(a.dtype.newbyteorder("<")).tobytes()),
                    **({"peak": peak} if peak else {}), **({"warning": warning} if warning else {})}

def noise(code, *shape):
    if code[0] == "f": return random.normal(size=shape).astype(code)
    return random.integers(np.iinfo(code).min, np.iinfo(code).max, shape, code, endpoint=True)

def pillow(name, picture, mode=None, **options):
    data = written(lambda f: picture.save(f, "JPEG" if name.endswith(".jpg") else "TIFF", **options))
    seen = ImageOps.exif_transpose(Image.open(io.BytesIO(data)))
    image(name, data, np.array(seen.convert(mode or seen.mode)), 255)

def exif(orientation):
    (tags := Image.Exif())[274] = orientation
    return tags

colour = Image.fromarray(noise("u1", 4, 5, 3)).resize((19, 17))
small = colour.resize((3, 2))
pillow("444.jpg", colour, subsampling=0); pillow("422.jpg", colour, subsampling=1); pillow("420.jpg", colour)
pillow("progressive.jpg", colour, progressive=True); pillow("restarts.jpg", colour, restart_marker_blocks=1)
pillow("grey.jpg", colour.convert("L")); pillow("rgb.jpg", small, keep_rgb=True)
for k in range(2, 9):
    pillow(f"orientation {k}.jpg", Image.fromarray(noise("u1", 2, 3)), exif=exif(k), optimize=True, quality=95)
files["cmyk.jpg"] = written(lambda f: small.convert("CMYK").save(f, "JPEG", optimize=True))
files["12 bits.jpg"] = imagecodecs.jpeg8_encode(noise("u2", 2, 2) >> 4, bitspersample=12)
files["lossless.jpg"] = imagecodecs.jpeg8_encode(noise("u1", 2, 2), lossless=True)

def tiff_bytes(a, **options):
    options.setdefault("photometric", "rgb" if a.ndim == 3 else "minisblack")
    return written(lambda f: tifffile.imwrite(f, a, metadata=None, **options))

def tiff(name, a, expected=None, peak=None, warning=None, **options):
    stored = a.transpose(2, 0, 1) if options.get("planarconfig") == "separate" else a
    data = tiff_bytes(stored, **options)
    if expected is None: assert (tifffile.imread(io.BytesIO(data)) == stored).all()
    peak = peak or {"u1": 255, "u2": 65535}.get(a.dtype.str[1:])
    image(name + ".tif", data, a if expected is None else expected, peak, warning)

for code in "u1 u2 u4 i1 i2 i4 f2 f4 f8".split():
    tiff(f"{code}, deflate, predictor", noise(code, 3, 4), compression="zlib", predictor=True, rowsperstrip=2)
    tiff(f"{code}, big-endian, LZW, predictor", noise(code, 2, 3, 3), compression="lzw", predictor=True, byteorder=">")
tiff("tiles", noise("u1", 17, 18) >> 6, tile=(16, 16), compression="packbits")
tiff("tiled planes", noise("u1", 2, 17, 3), tile=(16, 16), compression="lzw", planarconfig="separate")
tiff("planes", noise("u2", 3, 2, 4), planarconfig="separate", extrasamples=[2], rowsperstrip=2)
tiff("BigTIFF", noise("u2", 3, 2), bigtiff=True, rowsperstrip=1)
tiff("long LZW", noise("u1", 70, 70) >> 1, compression="lzw")
grey, nibbles, twelve = noise("u1", 2, 3), noise("u1", 2, 3) >> 4, noise("u2", 2, 3) >> 4
tiff("white is zero", grey, 255 - grey, photometric="miniswhite")
tiff("4 bits", nibbles, nibbles * 17, bitspersample=4)
tiff("12 bits", twelve, warning="white is 4095", bitspersample=12)
palette = noise("u2", 3, 256)
tiff("16-bit palette", grey, palette.T[grey], 65535, photometric="palette", colormap=palette)
tiff("premultiplied", np.array([[[10, 20, 0, 51]]], "u1"), np.array([[[50, 100, 0, 51]]], "u1"), extrasamples=[1])
bands = noise("u1", 1, 2, 4)
tiff("fourth band", bands, bands[..., :3], warning="4 bands", extrasamples=[0])
tiff("no data", np.array([[-9999, 4]], "i2"), warning="-9999", extratags=[(42113, "s", 0, "-9999")])
tiff("turned", grey, np.rot90(grey, -1), extratags=[(274, "H", 1, 6)])
data = tiff_bytes(np.array(colour), compression="jpeg", rowsperstrip=16)
image("YCbCr JPEG.tif", data, tifffile.imread(io.BytesIO(data)), 255)
pillow("RGB JPEG.tif", colour, compression="jpeg"); pillow("1 bit.tif", colour.convert("1"), "L")
pillow("palette.tif", small.quantize(4), "RGB"); pillow("grey palette.tif", Image.fromarray(grey).convert("P"), "L")
pillow("grey and alpha.tif", Image.fromarray(noise("u1", 2, 3, 2)), compression="tiff_lzw")
for code in "u1 u2 f4".split():
    for samples in 1, 2, 3, 4:
        a = noise(code, 2, 3, samples)
        tiff(f"plain {code} × {samples}", a[..., 0] if samples == 1 else a, byteorder=">",
             photometric="rgb" if samples > 2 else "minisblack", extrasamples=None if samples % 2 else [2])

def pages(f):
    with tifffile.TiffWriter(f) as out:
        for value, flags in (9, 1), (1, 0), (9, 1), (2, 0):
            out.write(np.full((1, 1), value, "u1"), subfiletype=flags, metadata=None)

files["pages.tif"] = written(pages)
files["slices.tif"] = written(lambda f: tifffile.imwrite(f, noise("u1", 5, 2, 2), imagej=True, truncate=True))
files["cmyk.tif"] = written(lambda f: small.convert("CMYK").save(f, "TIFF"))
files["fax.tif"] = written(lambda f: small.convert("1").save(f, "TIFF", compression="group4"))
files["zstd.tif"] = tiff_bytes(grey, compression="zstd")
files["complex.tif"] = tiff_bytes(grey.astype("c8"))
files["bands.tif"] = tiff_bytes(noise("u1", 2, 2, 5), photometric="minisblack", planarconfig="contig")
files["swapped floats.tif"] = tiff_bytes(grey.astype("f4"), compression="zlib", predictor=3, byteorder=">", software=False)

files["text.bz2"] = bz2.compress(b"1,2\n3,4\n")
files["empty.bz2"] = bz2.compress(b"")
files["blocks.bz2"] = bz2.compress(b"0,1\n" * 100_000, 1)
files["zeros.bz2"] = bz2.compress(bytes(10**7))

LONG = "d" * 90 + "/" + "é" * 20 + ".csv"

def tar(f, format):
    with tarfile.open(fileobj=f, mode="w", format=format) as out:
        for name, kind, data in [("d", tarfile.DIRTYPE, b""), ("a.csv", tarfile.REGTYPE, b"old"), (LONG, tarfile.REGTYPE, b"3\n" * 300),
                                 ("soft", tarfile.SYMTYPE, b""), ("a.csv", tarfile.REGTYPE, b"1,2\n"), ("hard", tarfile.LNKTYPE, b""),
                                 ("empty", tarfile.REGTYPE, b"")]:
            entry = tarfile.TarInfo(name)
            entry.type, entry.size, entry.linkname = kind, len(data), "a.csv" * (name in ("soft", "hard"))
            out.addfile(entry, io.BytesIO(data))

def sparse_tar(f):
    with tarfile.open(fileobj=f, mode="w") as out:
        entry = tarfile.TarInfo("GNUSparseFile.0/a.csv")
        entry.pax_headers = {"GNU.sparse.major": "1", "GNU.sparse.name": "a.csv"}
        out.addfile(entry)

# A tar archive is mostly zeros, so these are kept packed.
for name, format in dict(ustar=tarfile.USTAR_FORMAT, gnu=tarfile.GNU_FORMAT, pax=tarfile.PAX_FORMAT).items():
    files[name + ".tar.bz2"] = bz2.compress(written(lambda f: tar(f, format)))
files["sparse.tar.bz2"] = bz2.compress(written(sparse_tar))

class Pipe(io.RawIOBase):
    """Cannot seek, so zipfile writes data descriptors."""
    def __init__(self, f): self.write = f.write

def archive(f, *members):
    with zipfile.ZipFile(f, "w") as out:
        for name, method, fields in members:
            entry = zipfile.ZipInfo(name)
            for key, value in fields.items(): setattr(entry, key, value)
            out.writestr(entry, b"1,2\n" * 9, method)

methods = [("lzma", 14, {}), ("link", 0, {"external_attr": 0o120777 << 16}), ("stored", 0, {}), ("deflated", 8, {}), ("bzip2", 12, {})]
files["methods.zip"] = written(lambda f: archive(f, *methods))
files["piped.zip"] = written(lambda f: archive(Pipe(f), *methods))
unicode = struct.pack("<HHBI", 0x7075, 7, 1, zipfile.crc32(b"?")) + "я".encode()
names = written(lambda f: archive(f, ("größe", 0, {}), ("MACNAME", 0, {}), ("X" * 128, 0, {}), ("d\\a", 0, {}), ("?", 0, {"extra": unicode})))
files["names.zip"] = names.replace(b"MACNAME", "für é".encode()).replace(b"X" * 128, bytes(range(128, 256)))
files["cp437.txt"] = bytes(range(128, 256)).decode("cp437").encode()

content = {"images": images, "files": {name: text(data) for name, data in files.items()}}
pathlib.Path(__file__).with_name("packed-fixtures.json").write_text(json.dumps(content, indent=2, ensure_ascii=False) + "\n")
