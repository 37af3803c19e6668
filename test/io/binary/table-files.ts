import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";

type Files = Record<string, { bytes?: string; gzip?: string; expected: string }>;

/** Written by make-table-fixtures.py. */
const all: Record<"workbooks" | "parquet" | "matrices", Files> = JSON.parse(
  readFileSync(new URL("table-fixtures.json", import.meta.url), "utf8"),
);
const files = { ...all.workbooks, ...all.parquet, ...all.matrices };

export const namesOf = (kind: keyof typeof all): string[] => Object.keys(all[kind]);

export const expectedOf = <Expected>(name: string): Expected => JSON.parse(files[name].expected);

export function bytesOf(name: string): Buffer {
  const { bytes, gzip = "" } = files[name];
  return bytes ? Buffer.from(bytes, "base64") : gunzipSync(Buffer.from(gzip, "base64"));
}
