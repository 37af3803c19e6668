import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { emailStems } from "quasinorm/text";
import { progressBar } from "../progress.js";
import { dataPath, projectRoot } from "./paths.js";

export interface CorpusMessage {
  /** The corpus's group and number, as in "spam-1/00001". */
  id: string;
  spam: boolean;
  stems: string[];
}

const GROUPS = ["easy-ham-1", "easy-ham-2", "hard-ham-1", "spam-1", "spam-2"];
const cacheFile = join(projectRoot, ".cache", "spam-stems.json");

function namesIn(folder: string, ending: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(ending))
    .sort();
}

/** Changes with the built text code, the packages that it calls, and the corpus. */
function cacheKey(files: readonly string[]): string {
  const code = dirname(createRequire(import.meta.url).resolve("quasinorm/text"));
  const inputs = [
    ...namesIn(code, ".js").map((name) => join(code, name)),
    join(projectRoot, "package-lock.json"),
    dataPath("spam-assassin/source.json"),
  ];
  const hash = createHash("sha256").update(files.join("\n"));
  for (const input of inputs.filter((path) => existsSync(path))) hash.update(readFileSync(input));
  return hash.digest("hex");
}

function readCache(key: string): string[][] | undefined {
  try {
    const cache: { key: string; texts: string[] } = JSON.parse(readFileSync(cacheFile, "utf8"));
    return cache.key === key ? cache.texts.map((text) => (text === "" ? [] : text.split(" "))) : undefined;
  } catch {
    return undefined; // Absent or damaged: either way it is made again.
  }
}

function writeCache(key: string, documents: readonly string[][]): void {
  mkdirSync(dirname(cacheFile), { recursive: true });
  const partial = `${cacheFile}.${randomUUID()}.partial`;
  writeFileSync(partial, JSON.stringify({ key, texts: documents.map((stems) => stems.join(" ")) }));
  renameSync(partial, cacheFile);
}

/** The 6046 messages of the SpamAssassin corpus in order of `id`, repeats and empty ones included. */
export async function loadSpamCorpus(): Promise<CorpusMessage[]> {
  const folder = dataPath("spam-assassin");
  const files = GROUPS.flatMap((group) =>
    namesIn(dataPath(`spam-assassin/${group}`), ".txt").map((name) => `${group}/${name}`),
  );
  const key = cacheKey(files);
  const bar = progressBar("Reading emails", files.length);
  const cached = readCache(key);
  const documents = cached ?? [];
  if (cached) await bar.advance(files.length);
  else {
    for (const file of files) {
      documents.push(await emailStems(readFileSync(join(folder, file))));
      await bar.advance();
    }
    writeCache(key, documents);
  }
  return files.map((file, i) => ({
    id: file.split(".")[0],
    spam: file.startsWith("spam"),
    stems: documents[i],
  }));
}
