import { type ChildProcess, fork } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { readManifest } from "../scripts/install/manifest.js";
import { build } from "../scripts/setup/build.js";
import { filesUnder } from "../scripts/setup/files.js";
import { root } from "../scripts/setup/paths.mjs";
import { outputOf } from "../scripts/setup/process.js";
import { anchorsOf, type Block, blocksOf, relativeLinksOf, runnableCommands } from "./docs/markdown.js";
import { agrees } from "./docs/printed.js";

const manual = filesUnder(join(root, "docs")).filter((path) => path.endsWith(".md"));
const pages = [
  "README.md",
  "lib/README.md",
  "CONTRIBUTING.md",
  "environment.md",
  ...manual.map((path) => relative(root, path)),
];
const pagesWithCommands = ["README.md", "docs/command.md"];
const PRINT_WITH_COMMENT = /console\.log(\(.*\); \/\/ (.+))$/;

interface Outcome {
  readonly printed: Record<number, string>;
  readonly error?: string;
}

let scratch: string;
let program: ts.Program;
let runner: ChildProcess | undefined;

const folderOf = (page: string) => join(scratch, page.replaceAll("/", "-"));
const sourceOf = (page: string, block: Block) => join(folderOf(page), `line-${block.line}.mts`);

function examplesOf(page: string): Block[] {
  const hasCommands = ({ language, code }: Block) =>
    language === "sh" && pagesWithCommands.includes(page) && runnableCommands(code).length > 0;
  const standsAlone = ({ language, cellAfter }: Block) => language === "ts" && !cellAfter;
  return blocksOf(join(root, page)).filter((block) => standsAlone(block) || hasCommands(block));
}

function typeErrors(source: string): string[] {
  const file = program.getSourceFile(source);
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((error) =>
    ts.flattenDiagnosticMessageText(error.messageText, "\n"),
  );
}

function execute(file: string): Promise<Outcome> {
  if (!runner?.connected) {
    runner = fork(join(root, "test/docs/runner.mjs"), {
      execArgv: [],
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
  }
  const child = runner.removeAllListeners("exit");
  return new Promise((done, fail) => {
    child.once("message", (outcome) => done(outcome as Outcome));
    child.once("exit", () => fail(new Error("The example ended its process.")));
    child.send({ file, folder: dirname(file) });
  });
}

async function runTypeScript(source: string, { code }: Block): Promise<void> {
  const lines = code.split("\n");
  const recording = lines.map((line, i) => line.replace(PRINT_WITH_COMMENT, `printOnLine(${i})$1`));
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
  const file = source.replace(/mts$/, "mjs");
  writeFileSync(file, ts.transpile(recording.join("\n"), compilerOptions));
  const { printed, error } = await execute(file);
  expect(error).toBeUndefined();
  const wrong = lines.flatMap((line, i) => {
    const comment = PRINT_WITH_COMMENT.exec(line)?.[2];
    return comment && !(i in printed && agrees(printed[i], comment)) ? [{ line, printed: printed[i] }] : [];
  });
  expect(wrong).toEqual([]);
}

async function runShell(page: string, { code }: Block): Promise<void> {
  const script = ['PATH="$1:$PATH"', ...runnableCommands(code)].join("\n");
  await outputOf("bash", ["-eo", "pipefail", "-c", script, "bash", join(scratch, "bin")], folderOf(page));
}

beforeAll(async () => {
  await build();
  scratch = mkdtempSync(join(tmpdir(), "quasinorm-docs-"));
  symlinkSync(join(root, "node_modules"), join(scratch, "node_modules"));
  mkdirSync(join(scratch, "bin"));
  symlinkSync(join(root, readManifest(".").bin.quasinorm), join(scratch, "bin", "quasinorm"));
  const sources = pages.flatMap((page) => {
    mkdirSync(folderOf(page));
    if (existsSync(join(root, "examples"))) {
      cpSync(join(root, "examples"), join(folderOf(page), "examples"), { recursive: true });
    }
    const blocks = examplesOf(page).filter(({ language }) => language === "ts");
    for (const block of blocks) writeFileSync(sourceOf(page, block), block.code);
    return blocks.map((block) => sourceOf(page, block));
  });
  program = ts.createProgram(sources, {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    types: ["node"],
  });
});

afterAll(() => {
  runner?.kill();
  if (scratch) rmSync(scratch, { recursive: true, force: true });
});

// The blocks of a page run in order in one folder: they share files, but no variables.
describe.each(pages)("%s", (page) => {
  for (const block of examplesOf(page)) {
    it(`has a working example at line ${block.line}`, async ({ skip }) => {
      const source = sourceOf(page, block);
      if (block.language === "ts") expect(typeErrors(source)).toEqual([]);
      skip(block.notRun !== undefined, block.notRun);
      await (block.language === "ts" ? runTypeScript(source, block) : runShell(page, block));
    });
  }

  it("links only to files and headings that exist", () => {
    const broken = relativeLinksOf(join(root, page)).filter((link) => {
      const [file, anchor] = decodeURIComponent(link).split("#");
      const target = file ? resolve(root, dirname(page), file) : join(root, page);
      if (!existsSync(target)) return true;
      return anchor !== undefined && target.endsWith(".md") && !anchorsOf(target).includes(anchor);
    });
    expect(broken).toEqual([]);
  });
});

describe("the check itself", () => {
  it("finds examples and links in the README", () => {
    expect(examplesOf("README.md").some(({ code }) => /console\.log.*\/\//.test(code))).toBe(true);
    expect(relativeLinksOf(join(root, "README.md"))).toContain("LICENSE");
  });

  it.each([
    ["[0,2.9999999999] converged", '[0, 3], "converged"', true],
    ["[0,3] max-iterations", '[0, 3], "converged"', false],
    ["[1e-12,3]", "[0, 3]", false],
    ["[0,3,0]", "[0, 3]", false],
    ["-3", "3", false],
    ["0.9568", "0.956…", true],
    ["0.9568", "0.956", false],
    ["51 198", "about 50 and 200", true],
    ["55 198", "about 50 and 200", false],
    ["NaN", "about 1", false],
  ])("compares %s with the comment %s", (printed, comment, verdict) => {
    expect(agrees(printed, comment)).toBe(verdict);
  });

  it("keeps a command's continued lines and here-document, and leaves other commands out", () => {
    const table = "cat > a.csv <<'END'\n1,2\nEND";
    const commands = runnableCommands(`npm test\n${table}\nnpx quasinorm pca \\\n  a.csv\n`);
    expect(commands).toEqual([table, "quasinorm pca \\\n  a.csv"]);
  });
});
