import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { kernelName, runJupyter } from "../setup/jupyter.js";
import { codeCells, mayFail, type Notebook, type Profile, readNotebook } from "./format.js";
import { type Parameters, withParameters } from "./parameters.js";
import { describeProgress, readProgress } from "./progress.js";
import { tidy } from "./tidy.js";

/** A quick run that hangs must fail; a paper run takes as long as it takes. */
const CELL_TIMEOUT_SECONDS: Record<Profile, number> = { quick: 900, paper: -1 };

/** nbconvert writes nothing when the kernel dies or a cell times out: put the cause on the running cell. */
function markCrash(notebook: Notebook, cell: number, log: string): Notebook {
  const cells = codeCells(notebook);
  const cause = /^(FATAL ERROR|[\w.]*(Error|Exception))\b.*/gm;
  const evalue = [...new Set(log.match(cause))].join("\n") || log.trim();
  if (cells.length === 0) throw new Error(evalue);
  for (const each of cells) each.outputs = [];
  cells[Math.max(cell, 1) - 1].outputs = [{ output_type: "error", ename: "Crash", evalue, traceback: [log] }];
  return notebook;
}

export interface Execution {
  readonly profile: Profile;
  readonly parameters?: Parameters;
  /** Receives each figure in every format. */
  readonly figures: string;
  readonly onProgress: (status: string) => void;
}

/** Runs a notebook up to its first failing cell, and returns it with its outputs. The file is not changed. */
export async function executeNotebook(
  path: string,
  { profile, parameters = {}, figures, onProgress }: Execution,
): Promise<Notebook> {
  const source = withParameters(readNotebook(path), parameters);
  const cells = codeCells(source).length;
  const scratch = mkdtempSync(join(tmpdir(), "quasinorm-"));
  const progressFile = join(scratch, "progress.jsonl");
  const timer = setInterval(() => onProgress(describeProgress(readProgress(progressFile), cells)), 500);
  try {
    writeFileSync(join(scratch, "source.ipynb"), JSON.stringify(source));
    const { ok, output } = await runJupyter(
      "nbconvert",
      [
        join(scratch, "source.ipynb"),
        "--to=notebook",
        "--execute",
        // The kernel halts at the first error instead, which keeps the outputs up to there.
        "--allow-errors",
        `--output-dir=${scratch}`,
        "--output=executed.ipynb",
        `--ExecutePreprocessor.kernel_name=${kernelName}`,
        `--ExecutePreprocessor.timeout=${CELL_TIMEOUT_SECONDS[profile]}`,
        "--ExecutePreprocessor.startup_timeout=180",
        "--ExecutePreprocessor.iopub_timeout=120",
        "--ExecutePreprocessor.raise_on_iopub_timeout=True",
      ],
      {
        capture: true,
        env: {
          QUASINORM_PROFILE: profile,
          QUASINORM_PROGRESS_FILE: progressFile,
          QUASINORM_HALT_ON_ERROR: "1",
          QUASINORM_MAY_FAIL: codeCells(source)
            .flatMap((cell, k) => (mayFail(cell) ? [k + 1] : []))
            .join(),
          QUASINORM_FIGURES: figures,
          QUASINORM_FOLDER: dirname(path),
        },
      },
    );
    const notebook = ok
      ? readNotebook(join(scratch, "executed.ipynb"))
      : markCrash(source, readProgress(progressFile).cell, output);
    tidy(notebook, profile);
    return notebook;
  } finally {
    clearInterval(timer);
    rmSync(scratch, { recursive: true, force: true });
  }
}
