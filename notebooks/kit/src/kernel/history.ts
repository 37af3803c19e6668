export interface HistoryRequest {
  readonly hist_access_type: "tail" | "range" | "search";
  readonly output?: boolean;
  readonly session?: number;
  readonly start?: number;
  readonly stop?: number | null;
  readonly n?: number | null;
  /** A glob. */
  readonly pattern?: string;
  readonly unique?: boolean;
}

const SESSION = 1;

/** The answer to a `history_request`, from the code of this session's cells. */
export function historyOf(cells: readonly string[], request: HistoryRequest): unknown[] {
  const {
    hist_access_type: access,
    session = 0,
    start = 1,
    stop,
    n,
    pattern = "*",
    unique,
    output,
  } = request;
  const glob = new RegExp(
    `^${pattern
      .replace(/[.+^${}()|[\]\\]/g, "\\$&")
      .replaceAll("*", ".*")
      .replaceAll("?", ".")}$`,
    "s",
  );
  const wanted = (code: string, line: number): boolean =>
    access === "range"
      ? [0, SESSION].includes(session) && line >= start && line < (stop || Infinity)
      : access === "tail" || (glob.test(code) && !(unique && cells.lastIndexOf(code) >= line));
  const entries = cells.flatMap((code, k) =>
    wanted(code, k + 1) ? [[SESSION, k + 1, output ? [code, null] : code]] : [],
  );
  return access === "range" ? entries : entries.slice(Math.max(0, entries.length - (n ?? Infinity)));
}
