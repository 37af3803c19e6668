/** Flags that several commands share. Each is named after the library's option. */
import { InvalidArgumentError, Option } from "commander";

function toNumber(text: string, wanted = "a number, such as 0.5, 1e-3 or 1/2"): number {
  const parts = text.split("/");
  if (parts.length > 2 || !parts.every((part) => /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(part.trim()))) {
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  }
  return Number(parts[0]) / Number(parts[1] ?? 1);
}

export const flag = (names: string, help: string): Option => new Option(names, help);
export const numeric = (names: string, help: string): Option =>
  flag(names, help).argParser((text) => toNumber(text));
export const numericOrAuto = (names: string, help: string): Option =>
  flag(names, help).argParser((text) => (text === "auto" ? text : toNumber(text, "a number or auto")));
export const repeatable = (names: string, help: string): Option =>
  flag(names, help).argParser((text, earlier: string[] = []) => [...earlier, text]);

/** A second value would silently take the place of the first. */
export const oneColumn = (names: string, help: string): Option =>
  flag(names, help).argParser((text, earlier?: string) => {
    if (!earlier || earlier === text) return text;
    throw new InvalidArgumentError(`It takes one column, and '${earlier}' was given already.`);
  });
/** A list with commas between, which adds up when it is repeated. */
export const list = (names: string, help: string): Option =>
  flag(names, help).argParser((text, earlier?: string) => (earlier ? `${earlier},${text}` : text));

const LONGEST_RANGE = 1e6;

function addRows(text: string, earlier: number[] = []): number[] {
  const rows = text.split(",").flatMap((part) => {
    const [, from, to = from] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(part) ?? [];
    const length = Number(to) - Number(from) + 1;
    if (!(length >= 1 && length <= LONGEST_RANGE))
      throw new InvalidArgumentError("It must list rows, such as 2,7,30-32.");
    return Array.from({ length }, (_, k) => Number(from) + k);
  });
  return [...earlier, ...rows];
}

const grouped = (heading: string, options: Option[]): Option[] =>
  options.map((option) => option.helpGroup(heading));

export const exponent = (): Option =>
  numeric("--p <p>", "the exponent, in (0, 1]; smaller is sparser (default 0.5)");
export const method = (others: string): Option[] => [
  flag("--method <name>", `auto (the default), or as published: ${others}`),
  numeric("--rho <rho>", "the penalty parameter of admm"),
];

export const columnChoice = (): Option[] => [
  repeatable("--features <columns>", "use only these columns, by name or number, with commas between"),
  repeatable("--ignore <columns>", "leave these columns out"),
];

export const output = (holds: string): Option[] =>
  grouped("Output:", [repeatable("--out <file>", holds), flag("--json", "print the result as JSON")]);

export const limits = (): Option[] =>
  grouped("Limits:", [
    numeric("--tolerance <t>", "when to stop"),
    numeric("--max-iterations <n>", "stop after this many iterations"),
    numeric("--time-limit <seconds>", "stop after this long"),
    numeric("--seed <n>", "fixes whatever is random (default 0)"),
  ]);

export const redis = (help: string): Option =>
  flag("--redis <url>", `${help}: redis://host:6379 or rediss://user:password@host`);
export const threads = (): Option =>
  numeric("--threads <n>", "how many threads (default: one for each core)");

export const reading = (): Option[] =>
  grouped("Reading tables (found from the file unless given):", [
    flag("--header", "the first row names the columns"),
    flag("--no-header", "the first row is data"),
    flag("--delimiter <characters>", "between cells").argParser(
      (text) => ({ tab: "\t", "\\t": "\t", space: " " })[text] ?? text,
    ),
    flag("--decimal <mark>", "the decimal mark").choices([".", ","]),
    flag("--empty-rows <meaning>", "what a row without values is").choices(["skip", "missing"]),
    flag("--encoding <name>", "such as utf-8 or windows-1252"),
    flag("--sheet <name>", "a workbook's sheet (default: the first with data)"),
    numeric("--skip-rows <n>", "pass over this many lines at the top"),
    flag("--drop-rows <rows>", "leave out these rows, numbered as in messages: 2,7,30-32").argParser(addRows),
    flag("--totals <what>", "what to do with rows that look like totals").choices(["skip", "keep"]),
    oneColumn("--row-names <column>", "this column names the rows, and is copied to outputs"),
    flag("--no-row-names", "every column is data, and two files pair by position"),
    flag("--keep-row-names", "copy the rows' names to outputs"),
    numeric("--index-base <0|1>", "the number of a LIBSVM file's first feature"),
  ]);
