import { pathToFileURL } from "node:url";
import { discoverNotebooks, selectNotebooks } from "../notebooks/discover.js";
import type { Profile } from "../notebooks/format.js";
import { writeIndexPage } from "../notebooks/index-page.js";
import { refreshDocs } from "../notebooks/reproduction.js";
import { runNotebooks, summarise } from "../notebooks/run.js";
import { setUpNotebooks } from "../setup/index.js";
import { outputDirectory } from "../setup/paths.mjs";

export interface Report {
  readonly ok: boolean;
  readonly summary: string;
}

/** Runs the named notebooks into output/. The paper profile also refreshes their committed outputs, and the docs made from them. */
export async function runProfile(profile: Profile, names: readonly string[]): Promise<Report> {
  const all = discoverNotebooks();
  const chosen = selectNotebooks(all, names);
  await setUpNotebooks();
  console.log(`Running notebooks in the ${profile} profile:`);
  const results = await runNotebooks(chosen, {
    profile,
    directory: outputDirectory,
    writeBack: profile === "paper",
  });
  if (profile === "paper" && results.every(({ failure }) => !failure)) refreshDocs();
  const index = writeIndexPage(
    outputDirectory,
    all.map(({ name }) => name),
  );
  console.log(`\nFigures and claims: ${pathToFileURL(index)}`);
  return { ok: results.every(({ failure }) => !failure), summary: summarise(results) };
}
