/** The command's arguments, flags and `--json` fields, read from the built command itself. */
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import type { Facts } from "./facts.js";

/** Each form of the output. Later lines use the models that earlier ones save. */
const RUNS: Record<string, string> = {
  "fit regression": "fit process.csv --target yield --nonzeros 2 --out regression.json",
  "fit classification": "fit batches.csv --target grade --nonzeros 2 --out classification.json",
  "recover --nonzeros": "recover process.csv --target yield --nonzeros 2 --intercept",
  "classify --epsilon auto": "classify batches.csv --target grade --epsilon auto --standardize",
  "recover --epsilon": "recover process.csv --target yield --epsilon 20 --intercept",
  "recover --lambda": "recover process.csv --target yield --lambda auto --intercept --out regressor.json",
  classify: "classify batches.csv --target grade --epsilon 0.3 --out classifier.json",
  "classify --shards": "classify batches.csv --target grade --epsilon 0.3 --shards 2 --threads 1",
  "classify mail": "classify ham spam --out mail.json",
  impute: "impute ratings.csv --out imputed.json",
  complete: "complete ratings.csv --out low-rank.json",
  identify: "identify record.csv --epsilon auto --out system.json",
  "identify channels":
    "identify process.csv --input temperature,pressure --output yield,flow --order 1 --out channels.json",
  denoise: "denoise noisy.png",
  deblur: "deblur blurred.png --blur 2",
  inpaint: "inpaint scratched.png --mask scratches.png",
  pca: "pca process.csv --components 2 --nonzeros 3 --standardize --out principal.json",
  "predict regression": "predict regression.json process.csv",
  "predict classification": "predict classification.json batches.csv",
  "predict regressor": "predict regressor.json process.csv",
  "predict classifier": "predict classifier.json batches.csv",
  "predict mail": "predict mail.json ham",
  "predict low-rank": "predict low-rank.json pairs.csv",
  "predict imputed": "predict imputed.json strangers.csv",
  "predict with unknowns": "predict low-rank.json strangers.csv --keep-row-names",
  "predict mbox": "predict mail.json inbox.mbox",
  "predict system": "predict system.json record.csv",
  "predict channels": "predict channels.json process.csv",
  "predict principal": "predict principal.json process.csv",
};
const INPUTS = {
  "ham/1": "Subject: lunch\n\nShall we meet for lunch?",
  "spam/1": "Subject: offer\n\nBuy cheap pills now!",
  "inbox.mbox": "From a@example.org Mon Jan  1 09:00:00 2024\nSubject: lunch\n\nLunch?\n\n".repeat(2),
  "strangers.csv": "viewer,film\nviewer1,film11\nnobody,film11\n",
  "pairs.csv": "viewer,film\nviewer1,film11\n",
};

/** These have a field for each of the data's own columns. */
const BY_COLUMN = /\.(coefficients|frequencies)$/;

function addFields(facts: Facts, key: string, value: unknown): void {
  facts.set(key, Array.isArray(value) ? "unknown[]" : typeof value);
  if (Array.isArray(value) && value.length > 0) addFields(facts, `${key}[]`, value[0]);
  else if (typeof value === "object" && value !== null && !BY_COLUMN.test(key))
    for (const [name, field] of Object.entries(value)) addFields(facts, `${key}.${name}`, field);
}

function addOutputs(facts: Facts, root: string): void {
  const cwd = mkdtempSync(join(tmpdir(), "quasinorm-api-"));
  try {
    cpSync(join(root, "examples"), cwd, { recursive: true });
    for (const folder of ["ham", "spam"]) mkdirSync(join(cwd, folder));
    for (const [name, text] of Object.entries(INPUTS)) writeFileSync(join(cwd, name), text);
    for (const [name, line] of Object.entries(RUNS)) {
      const args = [join(root, "lib", "dist", "cli", "main.js"), ...line.split(" "), "--json"];
      const printed = execFileSync(process.execPath, args, { cwd, encoding: "utf8", stdio: "pipe" });
      addFields(facts, `${name} --json`, JSON.parse(printed));
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

export async function commandFacts(root: string): Promise<Facts> {
  const facts: Facts = new Map();
  const grammar = pathToFileURL(join(root, "lib", "dist", "cli", "program.js"));
  const { program }: { program(): Command } = await import(grammar.href);
  for (const command of program().commands) {
    const name = `quasinorm ${command.name()}`;
    const optionally = (type: string, required: boolean): string => (required ? type : `${type} | undefined`);
    facts.set(`${name}()`, "void");
    for (const [k, { variadic, required }] of command.registeredArguments.entries())
      facts.set(`${name}(${k + 1})`, optionally(variadic ? "string | string[]" : "string", required));
    for (const { short, long, required, mandatory } of command.options) {
      for (const flag of [short, long].filter(Boolean))
        facts.set(`${name} ${flag}`, optionally(required ? "string" : "boolean", mandatory));
    }
  }
  addOutputs(facts, root);
  return facts;
}
