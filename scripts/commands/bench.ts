import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build as bundle } from "esbuild";
import { fetchAllData } from "../data/index.js";
import { build } from "../setup/build.js";
import { cacheDirectory, outputDirectory, root } from "../setup/paths.mjs";
import { CommandError, run } from "../setup/process.js";
import { type Environment, installEnvironment, pythonOf } from "../setup/python.js";

const directory = join(root, "scripts", "benchmarks");
const FOLDERS = {
  peers: join(directory, "peers", "cases"),
  data: join(directory, "peers"),
  scale: join(directory, "scale"),
  tables: join(directory, "tables"),
};
const PEERS: Environment = {
  purpose: "the Python peers",
  folder: ".cache/peers",
  requirements: "scripts/benchmarks/peers/requirements.txt",
  minor: 11,
};
const ADELIE: Environment = {
  purpose: "the peer adelie",
  folder: ".cache/adelie",
  requirements: "scripts/benchmarks/peers/requirements-adelie.txt",
  minor: 11,
};

/** The benchmarks at scale that read fetched data. The others need Node alone. */
const WITH_DATA = ["growth", "images"];

const PEER_VARIABLES = {
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  NUMBA_NUM_THREADS: "1",
  RAYON_NUM_THREADS: "1",
  // Unset, so that OpenBLAS picks the kernels of this processor.
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
  PYTHONDONTWRITEBYTECODE: "1",
  PYTHONUTF8: "1",
  PYTHONWARNINGS: "ignore",
};

/** As plain JavaScript, since a TypeScript loader would add to the time and the memory. */
async function compiled(group: keyof typeof FOLDERS, name: string): Promise<string> {
  const outfile = join(cacheDirectory, "benchmarks", `${group}-${name}.mjs`);
  await bundle({
    entryPoints: [join(FOLDERS[group], `${name}.ts`)],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
  return outfile;
}

const results = join(outputDirectory, "benchmarks");
const prepared = join(cacheDirectory, "benchmarks", "prepared");

/** Installs the peers, and writes the instances that need the library or the fetched data. */
async function prepareRaces(): Promise<boolean> {
  await installEnvironment("peers", PEERS);
  await installEnvironment("adelie", ADELIE);
  await fetchAllData();
  mkdirSync(prepared, { recursive: true });
  return (await run(process.execPath, [await compiled("data", "spam-words"), prepared])).ok;
}

let racesReady: Promise<boolean> | undefined;

async function race(name: string, cases: readonly string[]): Promise<boolean> {
  racesReady ??= prepareRaces();
  if (!(await racesReady)) return false;
  const ours = [process.execPath, "--single-threaded", await compiled("peers", name)];
  return (
    await run(
      pythonOf(PEERS),
      [join(directory, "peers", "compare.py"), name, results, ...cases, "--", ...ours],
      { env: { ...PEER_VARIABLES, PREPARED: prepared, ADELIE_PYTHON: pythonOf(ADELIE) } },
    )
  ).ok;
}

async function onRealTables(name: string, cases: readonly string[]): Promise<boolean> {
  await installEnvironment("peers", PEERS);
  const ours = [process.execPath, "--single-threaded", await compiled("tables", name)];
  const script = join(FOLDERS.tables, `${name}.py`);
  return (
    await run(pythonOf(PEERS), [script, ...cases.filter(Boolean), "--", ...ours], { env: PEER_VARIABLES })
  ).ok;
}

async function atScale(name: string, cases: readonly string[]): Promise<boolean> {
  if (WITH_DATA.includes(name)) await fetchAllData();
  const command = [await compiled("scale", name), ...cases.filter(Boolean)];
  return (await run(process.execPath, command, { env: { RESULTS: results } })).ok;
}

/** Runs each benchmark whose name holds one of `names`, in a process of its own. `name:case` picks among its cases. */
export async function bench(names: readonly string[]): Promise<boolean> {
  const all = (["peers", "scale", "tables"] as const).flatMap((group) =>
    readdirSync(FOLDERS[group])
      .filter((file) => file.endsWith(".ts"))
      .map((file) => ({ group, name: file.slice(0, -3), title: `${group}/${file.slice(0, -3)}` })),
  );
  const wishes = (names.length > 0 ? names : [""]).map((name) => name.split(":"));
  const unknown = wishes.find(([wanted]) => !all.some(({ title }) => title.includes(wanted)));
  if (unknown)
    throw new CommandError(
      `No benchmark matches "${unknown[0]}". They are:\n  ${all.map(({ title }) => title).join("\n  ")}`,
    );
  await build();
  mkdirSync(results, { recursive: true });
  let ok = true;
  for (const { group, name, title } of all) {
    const cases = wishes.filter(([wanted]) => title.includes(wanted)).map(([, part = ""]) => part);
    if (cases.length === 0) continue;
    ok = (await { peers: race, scale: atScale, tables: onRealTables }[group](name, cases)) && ok;
  }
  if (readdirSync(results).length > 0) {
    const { drawSpeedUps } = await import("../benchmarks/chart.js");
    const chart = join(results, "speed-ups.png");
    await drawSpeedUps(results, chart);
    console.log(`Every speed-up so far: ${pathToFileURL(chart)}`);
  }
  return ok;
}
