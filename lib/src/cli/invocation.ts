import type { IterationInfo } from "../core/driver.js";
import type { OpenFile } from "../io/archive.js";
import type { FileTable } from "../io/table.js";
import type { TableOptions } from "../io/text/options.js";
import type { Label } from "../tasks/models/labels.js";

/** The flags that only the command knows. All others go to the library under their own names. */
export interface OwnFlags {
  target?: string;
  features?: string[];
  ignore?: string[];
  keep?: string[];
  categories?: string[];
  group?: string[];
  weights?: string;
  classWeights?: string;
  ham?: string[];
  spam?: string[];
  words?: number;
  triplets?: boolean;
  blur?: number;
  kernel?: string;
  mask?: string;
  input?: string;
  output?: string;
  out?: string[];
  json?: boolean;
  header?: boolean;
  delimiter?: string;
  decimal?: "." | ",";
  encoding?: string;
  emptyRows?: "skip" | "missing";
  skipRows?: number;
  dropRows?: number[];
  totals?: "skip" | "keep";
  sheet?: string;
  indexBase?: 0 | 1;
  /** False if no column names the rows. */
  rowNames?: string | false;
  keepRowNames?: boolean;
  shards?: number;
  workerShards?: string;
  redis?: string;
  threads?: number;
  timeout?: number;
  module?: string[];
  shard?: string[];
}

export interface Invocation {
  readonly files: readonly string[];
  readonly flags: OwnFlags;
  /** The library checks these. */
  readonly options: object;
  onIteration(info: IterationInfo): void;
  progress(text: string): void;
  /** The bytes of `file` or `file:variable`. */
  open(file: string): OpenFile & { variable?: string };
  /** Reads it as a table. The flags overrule `defaults`. */
  table(file: string, defaults?: TableOptions): FileTable;
  warn(text: string): void;
  /** Runs `work`, then `close`; also before Ctrl-C ends the process. */
  closing<T>(close: () => Promise<void>, work: () => Promise<T>): Promise<T>;
  /** What errors should call each of the library's arguments. */
  readonly aliases: Record<string, string>;
}

export interface Report {
  /** What --json prints. */
  fields: object;
  summary: string[];
  /** Printed in place of the summary, which then goes to stderr, if there is no --out or --json. */
  listing?(): Iterable<string>;
  write(path: string): void;
}

export interface Predictions {
  /** By heading. */
  columns: Record<string, ArrayLike<Label>>;
  /** Where the data hold the true values; undefined for a row without one. */
  truth?: ArrayLike<Label | undefined>;
  /** The same for each of `columns`, where a model predicts several. */
  truths?: ArrayLike<Label | undefined>[];
  /** For each row, the chance of each class. */
  probabilities?: number[][];
  /** Why some rows have NaN. */
  causes?: string[];
  /** The table's columns that were used. */
  taken?: (number | undefined)[];
}

export interface CommandModule {
  run(invocation: Invocation): Report | Promise<Report>;
  /** The extensions that --out may have. */
  readonly extensions?: readonly string[];
  /** Lines that follow the error for a bound that cannot be met. */
  unreachableHint?(invocation: Invocation): string[];
}
