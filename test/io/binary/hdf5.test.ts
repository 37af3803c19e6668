import { expect, it } from "vitest";
import { hdf5Variables } from "../../../lib/src/io/binary/hdf5.js";
import { matVariables } from "../../../lib/src/io/binary/mat.js";
import { FileError } from "../../../lib/src/io/file-error.js";
import { SparseMatrix } from "../../../lib/src/linalg/sparse.js";
import { bytesOf, expectedOf, namesOf } from "./table-files.js";

it.each(namesOf("matrices"))("reads the variables and fields of %s as they were written", (path) => {
  const isMatlab = path.endsWith(".mat");
  const variables = (isMatlab ? matVariables : hdf5Variables)(bytesOf(path), path);
  const expected = expectedOf<Record<string, string | object>>(path);
  expect(variables.map(({ name }) => name).sort()).toEqual(Object.keys(expected).sort());
  for (const { name, readable, nested, read } of variables) {
    const wanted = expected[name];
    expect(nested, name).toBe((isMatlab && name.includes(".")) || undefined);
    // What is in unreadable.h5 shows only on reading.
    expect(readable, name).toBe(typeof wanted !== "string" || path === "unreadable.h5");
    if (typeof wanted === "string") {
      expect(read, name).toThrow(wanted);
      continue;
    }
    const matrix = read();
    const sparse = matrix instanceof SparseMatrix;
    expect({ shape: [matrix.rows, matrix.columns], rows: matrix.to2DArray(), sparse }, name).toEqual(wanted);
  }
});

it("refuses a v7.3 file that is cut short", () => {
  const listing = () => matVariables(bytesOf("v73.mat").subarray(0, 5000), "a.mat");
  expect(listing).toThrow(FileError);
  expect(listing).toThrow(/^a.mat: is damaged or cut short.*truncated/);
});

it("refuses a chunk that fails its checksum, and reads what is beside it", () => {
  const bytes = bytesOf("plain.h5");
  bytes[bytes.indexOf(new Uint8Array(Float64Array.of(1234.5).buffer))]++;
  const variables = new Map(hdf5Variables(bytes, "a.h5").map((variable) => [variable.name, variable]));
  expect(() => variables.get("checked")?.read()).toThrow(/^a.h5: is damaged.*checksum/);
  expect(variables.get("one")?.read().to2DArray()).toEqual([[2.5]]);
});
