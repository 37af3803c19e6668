import { zipSync } from "fflate";
import { expect, it } from "vitest";
import { InputError, LimitError } from "../../../lib/src/core/errors.js";
import { encodeNpy } from "../../../lib/src/io/binary/npy.js";
import { DenseMatrix } from "../../../lib/src/linalg/dense.js";
import { firstOf, fixture } from "./files.js";

function npy(descr: string, shape: string, data: ArrayBufferLike = new ArrayBuffer(0)): Buffer {
  const header = `{'descr': '${descr}', 'fortran_order': False, 'shape': ${shape}}\n`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, "latin1"),
    Buffer.from(data),
  ]);
}

it("reads Python 2's long integers in a shape", () => {
  expect(firstOf(npy("|u1", "(1L, 2L)", Uint8Array.of(4, 5).buffer), "a.npy")).toEqual([[4, 5]]);
});

it.each([2n ** 53n + 1n, -(2n ** 53n) - 1n, 2n ** 63n - 1n])("refuses to round %s", (value) => {
  expect(() => firstOf(npy("<i8", "()", BigInt64Array.of(value).buffer), "a.npy")).toThrow(
    `integer ${value},`,
  );
});

it("refuses a shape that the data or the limits do not allow", () => {
  expect(() => firstOf(npy("<f8", "(10000, 10000)"), "a.npy")).toThrow(/^a.npy: .*promises 800000000 bytes/);
  expect(() => firstOf(npy("<f8", "(100000, 100000)"), "a.npy")).toThrow(LimitError);
  expect(() => firstOf(Buffer.concat([fixture("v2.npy"), fixture("v2.npy")]), "a.npy")).toThrow("savez");
});

it("writes the bytes that NumPy writes", () => {
  const vector = new DenseMatrix(3, 1, Float64Array.of(1.5, 0, -3));
  expect(Buffer.from(encodeNpy(vector, [3]))).toEqual(fixture("vector.npy"));
  expect(Buffer.from(encodeNpy(new DenseMatrix(0, 3)))).toEqual(fixture("empty.npy"));
  expect(() => encodeNpy(vector, [2, 2])).toThrow(InputError);
});

it("checks an archive's checksums", () => {
  const bytes = fixture("savez.npz");
  bytes[bytes.indexOf(Buffer.from(Float64Array.of(6e10).buffer))] ^= 1;
  expect(() => firstOf(bytes, "a.npz")).toThrow('"A.npy" fails its checksum');
});

it("inflates no more than is declared, and believes no impossible size", () => {
  const declaring = (count: number, extra: number) => {
    const header = npy("|u1", `(${count},)`);
    const bytes = Buffer.from(zipSync({ "a.npy": Buffer.concat([header, Buffer.alloc(extra)]) }));
    bytes.writeUInt32LE(header.length + count, bytes.lastIndexOf("PK\x01\x02") + 24);
    return () => firstOf(bytes, "a.npz");
  };
  expect(declaring(1, 1e6)).toThrow("longer than it declares");
  expect(declaring(1e8, 1)).toThrow("cannot hold");
  expect(declaring(2, 1)).toThrow("compressed data holds");
});
