/** Weka's attribute-relation files, dense or sparse. */
import { quote } from "../../tables/cells.js";
import { gridTable } from "../columns/typed.js";
import { FileError } from "../file-error.js";
import type { Cell } from "../grid.js";
import type { FileTable, Notices } from "../table.js";
import type { TableOptions } from "./options.js";

const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const ATTRIBUTE = new RegExp(String.raw`^@attribute\s+(${QUOTED}|[^\s{]+)\s*(\S.*)$`, "i");
const TOKEN = new RegExp(String.raw`${QUOTED}|%.*|[,{}]|[^\s,{}'"%][^\s,{}%]*|\S`, "g");
const ESCAPES: Record<string, string | undefined> = { n: "\n", r: "\r", t: "\t" };

interface Attribute {
  readonly name: string;
  /** Those of a nominal attribute. */
  readonly values?: readonly string[];
}

const unquoted = (token: string): string =>
  /^['"]./.test(token)
    ? token.slice(1, -1).replace(/\\(.)/g, (_, letter: string) => ESCAPES[letter] ?? letter)
    : token;

const tokensOf = (line: string): string[] => (line.match(TOKEN) ?? []).filter((token) => token[0] !== "%");

/** Commas part the values, or blanks where there is no comma. */
function valuesOf(tokens: readonly string[]): string[] {
  if (!tokens.includes(",")) return tokens.map(unquoted);
  const values = [""];
  for (const token of tokens) {
    const last = values.length - 1;
    if (token === ",") values.push("");
    else values[last] += (values[last] && " ") + unquoted(token);
  }
  return values;
}

function attributeOf(line: string, fail: (cause: string) => FileError): Attribute {
  const [, name, type] = ATTRIBUTE.exec(line) ?? [];
  if (!type) throw fail(`${quote(line)} is not of the form @attribute name type`);
  if (/^relational/i.test(type))
    throw fail(`the attribute ${quote(name)} holds a table in each row, which cannot be read`);
  const values =
    type[0] === "{" ? valuesOf(tokensOf(type).filter((token) => !/^[{}]$/.test(token))) : undefined;
  return { name: unquoted(name), values };
}

function rowOf(line: string, attributes: readonly Attribute[], fail: (cause: string) => FileError): Cell[] {
  const tokens = tokensOf(line);
  if (tokens.some((token) => token === "'" || token === '"')) throw fail("its quotes do not pair up");
  if (tokens.lastIndexOf("{") > 0)
    throw fail("it has a weight in braces, which cannot be read; make the weights an attribute");
  if (tokens[0] !== "{") {
    const cells = valuesOf(tokens);
    if (cells.length === attributes.length + 1 && cells.at(-1) === "") cells.pop();
    if (cells.length === attributes.length) return cells;
    throw fail(`the row has ${cells.length} cells, but there are ${attributes.length} attributes`);
  }
  if (tokens.at(-1) !== "}") throw fail("its brace is not closed");
  // What a sparse row leaves out is 0, or the first of an attribute's values.
  const cells: Cell[] = attributes.map(({ values }) => values?.[0] ?? 0);
  const pairs = tokens.slice(1, -1).filter((token) => token !== ",");
  for (let k = 0; k < pairs.length; k += 2) {
    if (!/^\d+$/.test(pairs[k]) || Number(pairs[k]) >= cells.length || k + 1 === pairs.length)
      throw fail(`${quote(pairs[k])} is not the index of an attribute, followed by its value`);
    cells[Number(pairs[k])] = unquoted(pairs[k + 1]);
  }
  return cells;
}

export function arffTable(path: string, text: string, options: TableOptions, notices: Notices): FileTable {
  const all = text.split("\n").map((line) => line.trim());
  const failAt = (k: number) => (cause: string) => new FileError(path, `row ${k + 1}: ${cause}`);
  const data = all.findIndex((line) => /^@data\b/i.test(line));
  if (data < 0) throw new FileError(path, "has no line @data, which an ARFF file needs");
  const attributes = all
    .slice(0, data)
    .flatMap((line, k) => (/^@attribute/i.test(line) ? [attributeOf(line, failAt(k))] : []));
  const dropped = new Set(options.dropRows);
  const lines = all.flatMap((line, k) =>
    k > data && line !== "" && line[0] !== "%" && !dropped.has(k + 1) ? [k + 1] : [],
  );
  // Two numbers work the same as a flag or as a category, and a flag may be an amount.
  const isNominal = ({ values = [] }: Attribute): boolean => values.length > 2;
  const grid = {
    rows: lines.length,
    columns: attributes.length,
    names: attributes.map(({ name }) => name),
    nominal: new Set([...attributes.keys()].filter((j) => isNominal(attributes[j]))),
    lines,
    row: (i: number) => rowOf(all[lines[i] - 1], attributes, failAt(lines[i] - 1)),
  };
  return gridTable(path, grid, { ...options, decimal: options.decimal ?? "." }, notices);
}
