/** The last step of every call: its result learns its columns' names, and how to show itself. */
import { showAs } from "../../display/summary.js";
import { columnNames, isFrame, selectByName } from "../../linalg/frames.js";
import { pathSummary, resultSummary } from "./summaries.js";

export interface NamedColumns {
  /** The names of the columns, where the data had them. */
  readonly features?: readonly string[];
}

const ON_NEW_ROWS = ["predict", "scores", "transform", "simulate"];

/** Makes a model's calls find a data frame's columns by name. */
export function matchByName(model: object, names: readonly string[]): void {
  const calls = model as Record<string, ((X: unknown) => unknown) | undefined>;
  for (const key of ON_NEW_ROWS) {
    const call = calls[key];
    if (call) calls[key] = (X) => call(selectByName(X, names));
  }
}

/** @param data The matrix whose columns the result is about. */
export function presented<Result extends object>(
  result: Result,
  data?: unknown,
  names = columnNames(data),
): Result {
  // Not enumerable, so that a result's JSON is the same with names and without.
  const add = (key: string, value: unknown): unknown =>
    Object.defineProperty(result, key, { value, configurable: true, writable: true, enumerable: false });
  if (names) add("features", names);
  if (names && isFrame(data)) {
    matchByName(result, names);
    // What `saveModel` writes.
    add("names", { features: [...names] });
  }
  return showAs(result, (own) => resultSummary(own, (own as NamedColumns).features));
}

export function presentedPath<Result extends object>(path: Result[], data: unknown): Result[] {
  const names = columnNames(data);
  for (const result of path) presented(result, data, names);
  return showAs(path, (own) => pathSummary(own, names));
}
