/** What the readers of both MAT-file formats say of the classes that are no matrices. */
import { LimitError } from "../../core/errors.js";
import type { Variable } from "../contents.js";
import { refused } from "./assemble.js";

/** Structs or groups inside one another. No data needs more, and it bounds the recursion. */
export const NESTING_LIMIT = 64;
const NAMED_FIELDS = 10;

export const ADVICE = {
  "cell array": "save cell2mat(x), or each cell as a variable",
  "struct array": "save one element, such as x(1), or a field of all, such as vertcat(x.field)",
  object: "save its numbers as a matrix, such as table2array(x) or double(x)",
  "char array": "save numbers, such as str2num(x)",
  "function handle": "save the matrix that it stands for",
  complex: "save real(x) and imag(x) as variables of their own",
  dimensions: "it has more than two dimensions, so save a slice or x(:, :)",
} as const;

export function checkDepth(depth: number, path: string): void {
  if (depth > NESTING_LIMIT)
    throw new LimitError(path, `is nested deeper than the limit of ${NESTING_LIMIT} levels`);
}

/** A 1 × 1 struct, followed by all that is in it. */
export function structVariables(name: string, fields: Variable[], path: string): Variable[] {
  const readable = fields.filter((field) => field.readable);
  const names = (readable.length ? readable : fields).map((field) => field.name);
  const listed = names.slice(0, NAMED_FIELDS).join(", ") + (names.length > NAMED_FIELDS ? ", …" : "");
  const advice = readable.length
    ? `name one of its fields: ${listed}`
    : names.length
      ? `none of its fields is a real matrix: ${listed}`
      : "it has no fields";
  return [
    refused(name, "1 × 1 struct", advice, path),
    ...fields.map((field) => ({ ...field, nested: true as const })),
  ];
}
