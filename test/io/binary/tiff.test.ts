import UTIF from "utif2";
import { expect, it, vi } from "vitest";
import { decodeTiff, encodeTiff, tiffPages } from "../../../lib/src/io/binary/tiff.js";
import { TIFF_LZW_BYTES } from "../../../lib/src/io/binary/tiff-compression.js";
import { TIFF_DIRECTORIES } from "../../../lib/src/io/binary/tiff-tags.js";
import { DenseMatrix } from "../../../lib/src/linalg/dense.js";
import { expectedImage, imagesEnding, packed } from "./packed-files.js";

const row = (...values: number[]) => new DenseMatrix(1, values.length, Float64Array.from(values));
const tagsOf = (bytes: Uint8Array) =>
  UTIF.decode(Uint8Array.from(bytes).buffer)[0] as unknown as Record<string, number[]>;

/** A little-endian fixture, with other values for tags that have one. */
function retagged(name: string, tags: Record<number, number>): Buffer {
  const bytes = packed(name);
  for (let k = 0, at = 10; k < bytes.readUInt16LE(8); k++, at += 12) {
    const value = tags[bytes.readUInt16LE(at)];
    if (value === undefined) continue;
    bytes.writeUInt16LE(4, at + 2);
    bytes.writeUInt32LE(value, at + 8);
  }
  return bytes;
}

it.each(imagesEnding(".tif"))("agrees with its writer on %s, and prints nothing", (name) => {
  const log = vi.spyOn(console, "log");
  const bytes = packed(name);
  expect(decodeTiff(bytes, name)).toEqual(expectedImage(name));
  expect(bytes).toEqual(packed(name));
  expect(log).not.toHaveBeenCalled();
  log.mockRestore();
});

it.each([
  ["cmyk.tif", "CMYK colours"],
  ["fax.tif", "CCITT Group 4 compression"],
  ["zstd.tif", "Zstandard compression"],
  ["complex.tif", "64-bit complex samples"],
  ["bands.tif", "5 bands"],
  ["swapped floats.tif", "predictor 3 on big-endian data"],
])("refuses %s by name", (name, what) => {
  expect(() => decodeTiff(packed(name), name)).toThrow(`${name}: is a TIFF with ${what}`);
});

it("counts pages, but not thumbnails", () => {
  const bytes = packed("pages.tif");
  expect(tiffPages(bytes, "a.tif")).toBe(2);
  expect([0, 1].map((page) => decodeTiff(bytes, "a.tif", page).channels)).toEqual([[row(1)], [row(2)]]);
  expect(() => decodeTiff(bytes, "a.tif", 2)).toThrow("has no such page");
  expect(decodeTiff(packed("slices.tif"), "a.tif").warnings).toEqual([expect.stringContaining("1 of its 5")]);
});

it("refuses directories that form a loop", () => {
  const bytes = packed("4 bits.tif");
  bytes.writeUInt32LE(8, 10 + 12 * bytes.readUInt16LE(8));
  expect(() => tiffPages(bytes, "a.tif")).toThrow("form a loop");
});

it("refuses too many directories, and too long an LZW strip", () => {
  const chain = Buffer.alloc(8 + 6 * (TIFF_DIRECTORIES + 1));
  chain.write("II*");
  for (let at = 8; at < chain.length; at += 6) chain.writeUInt32LE(at, at - 4);
  expect(() => tiffPages(chain, "a.tif")).toThrow("images than the limit of 65536");
  const long = new Uint8Array(TIFF_LZW_BYTES + 1024);
  long.set(retagged("long LZW.tif", { 279: TIFF_LZW_BYTES + 1 }));
  expect(() => decodeTiff(long, "a.tif")).toThrow("LZW strip or tile past the limit");
});

it("refuses data that is short or wrong", () => {
  const decode = (bytes: Uint8Array) => () => decodeTiff(bytes, "a.tif");
  expect(decode(packed("planes.tif").subarray(0, -1))).toThrow("past the end of the file");
  expect(decode(retagged("white is zero.tif", { 279: 5 }))).toThrow("holds 5 bytes, not 6");
  expect(decode(retagged("white is zero.tif", { 278: 1 }))).toThrow("too few strips");
  expect(decode(retagged("long LZW.tif", { 279: 4000 }))).toThrow("LZW data does not unpack");
  expect(decode(retagged("tiles.tif", { 257: 32, 323: 17 }))).toThrow("PackBits data does not unpack");
  expect(decode(retagged("u1, deflate, predictor.tif", { 256: 1 }))).toThrow("longer than it declares");
  const lzw = packed("long LZW.tif");
  const [start] = tagsOf(lzw).t273;
  expect(decode(lzw.fill(255, start + 9, start + 12))).toThrow("LZW data does not unpack");
});

it("checks its limits in the tags", () => {
  const decode = (name: string, tags: Record<number, number>) => () => decodeTiff(retagged(name, tags), name);
  expect(decode("long LZW.tif", { 256: 1e6 })).toThrow("1000000 × 70 pixels are past the limit");
  expect(decode("tiles.tif", { 322: 1e7 })).toThrow("10000000 × 16 pixels are past the limit");
  expect(decode("long LZW.tif", { 277: 1e6 })).toThrow("unpacks to 4900000000 bytes, past the limit");
});

it.each(imagesEnding(".tif").filter((name) => name.startsWith("plain")))(
  "writes the tags and samples of tifffile for %s",
  (name) => {
    const [ours, theirs] = [encodeTiff(expectedImage(name)), packed(name)].map((bytes) => {
      const tags = tagsOf(bytes);
      return {
        tags: [256, 257, 258, 259, 262, 277, 278, 279, 338].map((code) => tags[`t${code}`]),
        format: tags.t339?.[0] ?? 1,
        samples: [...bytes.subarray(tags.t273[0])],
      };
    });
    expect(ours).toEqual(theirs);
  },
);

it("rounds and clamps to a peak, and keeps floats without one", () => {
  const reread = (values: DenseMatrix, peak?: 255 | 65535) =>
    decodeTiff(encodeTiff({ channels: [values], peak }), "a.tif");
  expect(reread(row(-3, 0.6, 300), 255)).toEqual({ channels: [row(0, 1, 255)], peak: 255 });
  expect(reread(row(-3, 300.4, 1e6), 65535)).toEqual({ channels: [row(0, 300, 65535)], peak: 65535 });
  expect(reread(row(-3.5, Number.NaN, 1e6))).toEqual({ channels: [row(-3.5, Number.NaN, 1e6)] });
  expect(() => reread(row(1e300))).toThrow("too large for float32");
  expect(() => reread(row(Number.NaN), 255)).toThrow("NaN");
});

it("writes sides of more than 16 bits", () => {
  const sides = (rows: number, columns: number) => {
    const { t256, t257 } = tagsOf(encodeTiff({ channels: [new DenseMatrix(rows, columns)], peak: 255 }));
    return [...t257, ...t256];
  };
  expect([sides(1, 70000), sides(70000, 1)]).toEqual([
    [1, 70000],
    [70000, 1],
  ]);
});
