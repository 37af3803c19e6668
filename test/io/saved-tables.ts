import { readFileSync } from "node:fs";

/** Written by make-saved-tables.py, which says what each table holds. */
const saved = JSON.parse(readFileSync(new URL("fixtures/saved-tables.json", import.meta.url), "utf8"));

/** The rows of a, b, c and y = 3a − 2c. */
export const linearRows: number[][] = saved.linear;
export const savedNames: string[] = Object.keys(saved.files);
export const savedFile = (name: string): Buffer => Buffer.from(saved.files[name], "base64");
