import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random } from "quasinorm";
import { readMatrix, writeCsv } from "quasinorm/io";
import { report, timed } from "../report.js";

const COLUMNS = 100;
/** An entry with six decimals takes about 9.4 bytes with its sign and comma. */
const ROWS_PER_MEGABYTE = 1065;

function* randomRows(count: number): Generator<Float64Array> {
  const random = new Random(1);
  for (let i = 0; i < count; i++) yield random.normals(COLUMNS).map((value) => Math.round(value * 1e6) / 1e6);
}

const folder = mkdtempSync(join(tmpdir(), "quasinorm-csv-"));
try {
  for (const megabytes of [10, 100]) {
    const path = join(folder, `${megabytes}.csv`);
    writeCsv(path, randomRows(megabytes * ROWS_PER_MEGABYTE));
    const { value, seconds } = timed(() => readMatrix(path));
    report(`read a CSV of ${megabytes} MB`, seconds, {
      bytes: statSync(path).size,
      rows: value.rows,
      columns: value.columns,
    });
  }
} finally {
  rmSync(folder, { recursive: true });
}
