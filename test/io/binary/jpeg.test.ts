import { expect, it } from "vitest";
import { decodeJpeg } from "../../../lib/src/io/binary/jpeg.js";
import { JPEG_SCANS } from "../../../lib/src/io/binary/jpeg-segments.js";
import { expectedImage, imagesEnding, packed } from "./packed-files.js";

const decode = (...parts: ArrayLike<number>[]) =>
  decodeJpeg(Buffer.concat(parts.map((part) => Uint8Array.from(part))), "a.jpg");
const markerAt = (bytes: Buffer, marker: number) => bytes.lastIndexOf(Uint8Array.of(0xff, marker));
const END = [0xff, 0xd9];

it.each(imagesEnding(".jpg"))("gives Pillow's pixels for %s", (name) => {
  expect(decode(packed(name))).toEqual(expectedImage(name));
});

it.each([
  ["cmyk.jpg", "a CMYK JPEG"],
  ["12 bits.jpg", "a 12-bit JPEG"],
  ["lossless.jpg", "a lossless JPEG"],
])("refuses %s by name", (name, kind) => {
  expect(() => decode(packed(name))).toThrow(`a.jpg: is ${kind}`);
});

it("refuses arithmetic coding and unusual sampling by name", () => {
  const [coded, sampled] = [packed("420.jpg"), packed("420.jpg")];
  const frame = markerAt(coded, 0xc0);
  coded[frame + 1] = 0xc9;
  sampled[frame + 11] = 0x31;
  expect(() => decode(coded)).toThrow("arithmetic");
  expect(() => decode(sampled)).toThrow("unusual sampling 3x1");
});

it.each(["420.jpg", "progressive.jpg", "restarts.jpg"])("refuses %s wherever it is cut", (name) => {
  const bytes = packed(name);
  for (let length = 2; length < bytes.length; length++) {
    expect(() => decode(bytes.subarray(0, length))).toThrow("a.jpg: is damaged or cut short");
  }
});

it("notices a cut file that was given an end", () => {
  const [plain, restarts, progressive] = ["420.jpg", "restarts.jpg", "progressive.jpg"].map(packed);
  expect(() => decode(plain.subarray(0, -20), END)).toThrow("does not decode");
  expect(() => decode(restarts.subarray(0, markerAt(restarts, 0xd1)), END)).toThrow("does not decode");
  expect(decode(progressive.subarray(0, markerAt(progressive, 0xda)), END).warnings).toEqual([
    expect.stringContaining("fine detail is missing"),
  ]);
});

it("reads past the harmless faults of cameras", () => {
  const bytes = packed("420.jpg");
  const expected = expectedImage("420.jpg");
  const frame = markerAt(bytes, 0xc0);
  expect(decode(bytes, Buffer.from("a film follows"))).toEqual(expected);
  expect(decode(bytes.subarray(0, frame), [0, 0, 0xff], bytes.subarray(frame))).toEqual(expected);
  expect(decode(bytes.subarray(0, -2), new Uint8Array(30), END)).toEqual({
    ...expected,
    warnings: [expect.stringContaining("padding")],
  });
  const scan = markerAt(bytes, 0xda);
  expect(decode(bytes.fill(0, scan + 11, scan + 14))).toEqual(expected);
});

it("says when it cannot tell the orientation", () => {
  const bytes = packed("orientation 6.jpg");
  bytes[bytes.indexOf("Exif") + 6] = 0;
  expect(decode(bytes)).toMatchObject({
    channels: [{ rows: 2, columns: 3 }],
    warnings: [expect.stringContaining("EXIF")],
  });
});

it("checks its limits in the headers", () => {
  const bytes = packed("420.jpg");
  const scan = bytes.subarray(markerAt(bytes, 0xda), -2);
  expect(() => decode(bytes.subarray(0, -2), ...Array(JPEG_SCANS).fill(scan), END)).toThrow(
    "scans than the limit of 100",
  );
  bytes.writeUInt32BE(0x20002000, markerAt(bytes, 0xc0) + 5);
  expect(() => decode(bytes)).toThrow("8192 × 8192 pixels are past the limit");
});
