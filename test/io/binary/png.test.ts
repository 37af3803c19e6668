import { deflateSync } from "node:zlib";
import { expect, it } from "vitest";
import { LimitError } from "../../../lib/src/core/errors.js";
import { decodePng, encodePng } from "../../../lib/src/io/binary/png.js";
import { DenseMatrix } from "../../../lib/src/linalg/dense.js";
import { bigEndian, fixture, fixtures, pngOf } from "./files.js";

const row = (...values: number[]) => new DenseMatrix(1, values.length, Float64Array.from(values));

function decodeRow(
  width: number,
  depth: number,
  type: number,
  line: number[],
  ...extra: [string, number[]][]
) {
  const header = [...bigEndian(width, 1), depth, type, 0, 0, 0];
  return decodePng(
    pngOf([["IHDR", header], ...extra, ["IDAT", deflateSync(Uint8Array.of(0, ...line))], ["IEND", []]]),
    "a.png",
  );
}

it.each(Object.entries(fixtures.images))("agrees with Pillow on %s", (name, { pixels }) => {
  const { channels, alpha, peak } = decodePng(fixture(name), name);
  const planes = [0, 1, 2].map((k) => channels[k % channels.length]).concat(alpha ?? []);
  const highBytes = Array.from(planes[0].data, (_, k) =>
    planes.map(({ data }) => data[k] >> (peak === 255 ? 0 : 8)),
  );
  expect(highBytes.flat()).toEqual([...Buffer.from(pixels, "base64")]);
  expect(name).toContain(`${planes[0].columns} × ${planes[0].rows}`);
});

it("turns a transparent colour into alpha", () => {
  expect(decodeRow(3, 2, 0, [0b00011100], ["tRNS", [0, 1]])).toEqual({
    channels: [row(0, 85, 255)],
    alpha: row(255, 0, 255),
    peak: 255,
  });
  expect(decodeRow(2, 8, 2, [1, 2, 3, 1, 2, 4], ["tRNS", [0, 1, 0, 2, 0, 3]]).alpha).toEqual(row(0, 255));
  expect(decodeRow(2, 16, 0, [1, 2, 2, 1], ["tRNS", [2, 1]]).alpha).toEqual(row(65535, 0));
});

it("keeps the colour of a transparent pixel", () => {
  expect(decodeRow(1, 8, 2, [1, 2, 3], ["tRNS", [0, 1, 0, 2, 0, 3]]).channels).toEqual([
    row(1),
    row(2),
    row(3),
  ]);
});

it("reads what pngjs alone refuses: bytes after the end, and more alphas than colours", () => {
  const image = { channels: [row(7)], peak: 255 as const };
  expect(decodePng(Buffer.concat([encodePng(image), Buffer.from("\n")]), "a.png")).toEqual(image);
  expect(decodeRow(1, 8, 3, [0], ["PLTE", [5, 5, 5]], ["tRNS", [9, 8]]).alpha).toEqual(row(9));
});

it("refuses an animation, and an interlaced image that inflates past its size", () => {
  expect(() => decodeRow(1, 8, 0, [1], ["acTL", [...bigEndian(2, 0)]])).toThrow("animated");
  const header = [...bigEndian(1, 1), 8, 0, 0, 0, 1];
  const bytes = pngOf([
    ["IHDR", header],
    ["IDAT", deflateSync(Buffer.alloc(1e6))],
    ["IEND", []],
  ]);
  expect(() => decodePng(bytes, "a.png")).toThrow("longer than it declares");
});

it("reads a grey palette as one channel", () => {
  expect(decodeRow(2, 8, 3, [1, 0], ["PLTE", [5, 5, 5, 9, 9, 9]]).channels).toEqual([row(9, 5)]);
});

it("refuses what does not match its header", () => {
  expect(() => decodeRow(3, 8, 0, [1, 2])).toThrow("holds 3 bytes, not 4");
  expect(() => decodeRow(1, 8, 0, [1, 2])).toThrow("longer than it declares");
  expect(() => decodeRow(1e7, 8, 0, [1])).toThrow("cannot hold");
  expect(() => decodeRow(1e9, 8, 0, [1])).toThrow(LimitError);
  expect(() => decodeRow(1, 8, 3, [1], ["PLTE", [1, 2, 3]])).toThrow("not in the palette");
  const bytes = encodePng({ channels: [row(1)], peak: 255 });
  bytes[19] = 2;
  expect(() => decodePng(bytes, "a.png")).toThrow("checksum");
});

it.each([255, 65535] as const)("writes rounded and clamped values up to %d", (peak) => {
  for (const count of [1, 3]) {
    for (const alpha of [undefined, row(0, 1, peak - 2, peak)]) {
      const channels = Array.from({ length: count }, (_, k) => row(-3, k + 0.6, peak - 1.4, Infinity));
      const expected = channels.map((_, k) => row(0, k + 1, peak - 1, peak));
      expect(decodePng(encodePng({ channels, alpha, peak }), "a.png")).toEqual({
        channels: expected,
        alpha,
        peak,
      });
    }
  }
  expect(() => encodePng({ channels: [row(Number.NaN)], peak })).toThrow("NaN");
  expect(() => encodePng({ channels: [row(1)], alpha: row(1, 2), peak })).toThrow("alpha: is 1 × 2");
});
