import { pathToFileURL } from "node:url";
import { discoverNotebooks, type NotebookFile, selectNotebooks } from "../notebooks/discover.js";
import type { Profile } from "../notebooks/format.js";
import { writeIndexPage } from "../notebooks/index-page.js";
import { checkParameters, type Parameters, parseArguments } from "../notebooks/parameters.js";
import { refreshDocs } from "../notebooks/reproduction.js";
import { runNotebooks, summarise } from "../notebooks/run.js";
import { setUpNotebooks } from "../setup/index.js";
import { outputDirectory } from "../setup/paths.mjs";

export interface Report {
  readonly ok: boolean;
  readonly summary: string;
}

/** `npm start` and `npm run reproduce`, whose arguments are notebooks' names and parameters. */
export function runCommand(profile: Profile, args: readonly string[]): Promise<Report> {
  const { names, parameters } = parseArguments(args);
  const all = discoverNotebooks();
  return runProfile(profile, selectNotebooks(all, names), all, parameters);
}

/** Runs notebooks into output/. The paper profile, with its own parameters, also refreshes their committed outputs and the docs. */
export async function runProfile(
  profile: Profile,
  chosen: readonly NotebookFile[],
  all = chosen,
  parameters: Parameters = {},
): Promise<Report> {
  checkParameters(chosen, parameters);
  const writeBack = profile === "paper" && Object.keys(parameters).length === 0;
  await setUpNotebooks();
  console.log(`Running notebooks in the ${profile} profile:`);
  const results = await runNotebooks(chosen, {
    profile,
    directory: outputDirectory,
    writeBack,
    parameters,
  });
  if (writeBack && results.every(({ failure }) => !failure)) refreshDocs();
  const index = writeIndexPage(
    outputDirectory,
    all.map(({ name }) => name),
  );
  console.log(`\nFigures and claims: ${pathToFileURL(index)}`);
  return { ok: results.every(({ failure }) => !failure), summary: summarise(results) };
}
