import { expect, it } from "vitest";
import { LimitError } from "../../../lib/src/core/errors.js";
import { PARQUET_LIMITS, parquetColumns } from "../../../lib/src/io/binary/parquet.js";
import { FileError } from "../../../lib/src/io/file-error.js";
import { bytesOf, expectedOf, namesOf } from "./table-files.js";

it.each(namesOf("parquet"))("reads %s as it was written", (name) => {
  const { rows, columns } = parquetColumns(bytesOf(name), name);
  const expected = expectedOf<[string, unknown[], boolean][]>(name);
  const found = columns.map(({ name, cells, isIndex = false }) => [
    name,
    cells instanceof Float64Array
      ? Array.from(cells, (value) => (Number.isNaN(value) ? null : value))
      : cells,
    isIndex,
  ]);
  expect(found).toEqual(expected);
  expect(rows).toBe(expected[0][1].length);
});

it("refuses a file by the rows in its footer", () => {
  const bytes = bytesOf("checksums.parquet");
  const start = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
  // In Thrift, the count of 2 rows and the start of the list of row groups; then a count of 2^28.
  const at = bytes.indexOf(Uint8Array.of(0x16, 4, 0x19, 0x1c), start) + 1;
  const huge = Buffer.concat([
    bytes.subarray(0, at),
    Uint8Array.of(128, 128, 128, 128, 2),
    bytes.subarray(at + 1),
  ]);
  huge.writeUInt32LE(huge.length - 8 - start, huge.length - 8);
  expect(() => parquetColumns(huge, "a.parquet")).toThrow(LimitError);
  expect(() => parquetColumns(huge, "a.parquet")).toThrow(`limit of ${PARQUET_LIMITS.values}`);
});

function changed(name: string, change: (bytes: Buffer) => unknown): Buffer {
  const bytes = bytesOf(name);
  change(bytes);
  return bytes;
}

it.each([
  ["not a Parquet file", Buffer.from("a,b\n")],
  ["encrypted", Buffer.from("PARE........PARE")],
  ["no Parquet footer", bytesOf("snappy.parquet").subarray(0, 300)],
  [
    "footer does not decode",
    changed("snappy.parquet", (bytes) => bytes.fill(255, bytes.length - 400, bytes.length - 8)),
  ],
  ['column "x"', changed("gzip.parquet", (bytes) => bytes.fill(0, 30, 40))],
  ["checksum", changed("checksums.parquet", (bytes) => bytes[bytes.indexOf(Uint8Array.of(0xf8, 0x3f))]++)],
  // After the 120 definition levels and the indices' width comes a run, here of 2^30 values.
  [
    "longer than its page",
    changed("runs.parquet", (bytes) =>
      bytes.write("feffffff07", bytes.indexOf("f0010102", 0, "hex") + 4, "hex"),
    ),
  ],
])("refuses a file with the cause: %s", (cause, bytes) => {
  expect(() => parquetColumns(bytes, "a.parquet")).toThrow(FileError);
  expect(() => parquetColumns(bytes, "a.parquet")).toThrow(new RegExp(`^a.parquet: .*${cause}`));
});
