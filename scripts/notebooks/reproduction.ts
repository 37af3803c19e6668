/** docs/reproduction.md and the README's figure, made from the committed notebooks. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { groundsOf, VERDICTS, type Verdict, verdictOf } from "../../notebooks/kit/src/verdict.js";
import { writeAtomically } from "../setup/files.js";
import { root } from "../setup/paths.mjs";
import { projectNotebooks } from "./discover.js";
import {
  type Claim,
  claimsOf,
  figuresOf,
  KERNELS,
  type Notebook,
  outputsOf,
  readNotebook,
} from "./format.js";
import { countOf, isOurs, namesIn, PAPERS, type Paper, placeOf, tally } from "./papers.js";

export const reproductionPath: string = join(root, "docs", "reproduction.md");
export const UNCHECKED = "No committed notebook checks this yet.";
const README_FIGURE = "ashour-1";

const MEANINGS: Record<Verdict, string> = {
  holds: "Under every reading that we tried.",
  "holds under a stated reading": "Under the reading named, and not under some other that we tried.",
  "does not hold": "Not under the readings listed.",
  "cannot be tested": "A parameter or data set that the paper does not supply decides it.",
};

const METHOD = `## How claims are judged

Each claim is tested on the paper's own algorithm as printed, never on our default or our finishing step. Only feasible points count
as sparse. Where a paper leaves a choice open, the notebook names it, tries the plausible readings and shows how the result depends
on it. Settings are chosen on tuning instances, for the baselines too, and results are reported on other instances.
Where a reading departs from the printed method, the result as printed stands beside it; where runs are left out, so does their number.
The papers' figures were known to us by their text and captions alone.

| The paper says | We ask |
| --- | --- |
| lower, sparser, better | A difference of more than two standard errors, paired on the same instances |
| much, far, significantly | That, and a factor of two |
| comparable, competitive, about the same | That the bands of one standard deviation overlap, or that the paper's method is the better. Failing that, a gap within the paper's own rounding is a stated reading |
| falls, grows | That the ends differ by two standard errors, and no step goes the other way by as much |
| a number | Agreement within two standard errors, of the paper's sample and ours together, plus its rounding. An accuracy may also be higher |
| almost always; recovers from m measurements | 95%; 99% of the runs at m and not at m − 1. Each within two standard errors |

The spam experiments use the SpamAssassin corpus. Two photographs stand in for Lena, and handwritten digits for the BMW database;
[Data](data.md) has the sources.`;

type Located = Claim & { notebook: string };

export interface NamedNotebook {
  readonly name: string;
  readonly notebook: Notebook;
}

const row = (cells: readonly (string | number)[]): string =>
  `| ${cells.map((cell) => String(cell).replace(/[|*<]/g, "\\$&")).join(" | ")} |`;
const table = (header: readonly string[], rows: readonly (string | number)[][]): string =>
  [header, header.map(() => "---"), ...rows].map(row).join("\n");
const link = (text: string, notebook: string): string => `[${text}](../notebooks/${notebook}.ipynb)`;

/** A paper's claims by label: its figures and tables in order, then the sections of its text. */
function byPlace(paper: Paper, claims: readonly Located[]): Map<string, Located[]> {
  const places = new Map(namesIn(paper).map((name) => [placeOf(name)?.label as string, [] as Located[]]));
  for (const claim of [...claims].sort((a, b) => a.figure.localeCompare(b.figure, "en"))) {
    const place = placeOf(claim.figure);
    if (place?.paper === paper) places.set(place.label, [...(places.get(place.label) ?? []), claim]);
  }
  return places;
}

function overview(theirs: readonly Located[], notebooks: readonly NamedNotebook[]): string {
  const figures = notebooks.flatMap(({ notebook }) => figuresOf(notebook));
  const rows = PAPERS.flatMap((paper) =>
    Array.from(byPlace(paper, theirs), ([label, claims]) => {
      const name = `${paper.short}, ${label}`;
      if (claims.length === 0) return [name, UNCHECKED, ""];
      const shown =
        figures.find((figure) => figure.name === claims[0].figure)?.title ??
        claims.map(({ claim }) => claim).join(". ");
      return [link(name, claims[0].notebook), shown, tally(claims)];
    }),
  );
  return table(["Figure", "Subject", "Claims"], rows);
}

function claimTable(heading: string, claims: readonly Located[]): string {
  const rows = claims.map((claim) => [
    link(placeOf(claim.figure)?.label ?? claim.figure, claim.notebook),
    claim.claim,
    claim.paper,
    claim.measured,
    verdictOf(claim) as Verdict,
    groundsOf(claim),
  ]);
  return `### ${heading}\n\n${table(["Where", "Claim", "Paper", "Ours", "Verdict", "Grounds"], rows)}`;
}

function kernelsUsed(notebooks: readonly NamedNotebook[]): string {
  const modes = notebooks.flatMap(({ notebook }) =>
    outputsOf(notebook).flatMap(({ data }) => data?.[KERNELS]?.mode ?? []),
  );
  return modes.length > 0 && modes.every((mode) => mode === "simd")
    ? "the SIMD kernels"
    : "the plain kernels, in part or whole";
}

function committedNotebooks(): NamedNotebook[] {
  return projectNotebooks().map(({ name, path }) => ({ name, notebook: readNotebook(path) }));
}

export function reproductionPage(notebooks: readonly NamedNotebook[] = committedNotebooks()): string {
  const claims = notebooks.flatMap(({ name, notebook }) =>
    claimsOf(notebook).map((claim) => ({ ...claim, notebook: name })),
  );
  const theirs = claims.filter((claim) => !isOurs(claim));
  const elsewhere = theirs.filter(({ figure }) => !placeOf(figure));
  const ours = claims.filter(isOurs);
  const parts = [
    "# Reproduction",
    `We tested ${theirs.length} claims, from the 21 figures, the table and the text of four papers, one of them in two versions.`,
    table(
      ["Verdict", "Claims", "Meaning"],
      VERDICTS.map((verdict) => [verdict, countOf(theirs, verdict), MEANINGS[verdict]]),
    ),
    overview(theirs, notebooks),
    `\`npm run reproduce\` writes this page from the notebooks, run at the papers' sizes on ${kernelsUsed(notebooks)}.`,
    METHOD,
    "## The papers' claims",
    ...PAPERS.map((paper) =>
      claimTable(`${paper.authors}: _${paper.title}_`, [...byPlace(paper, theirs).values()].flat()),
    ),
    ...(elsewhere.length > 0 ? [claimTable("Other sources", elsewhere)] : []),
    "## Our own checks",
    `These ${ours.length} are about this library and its default, \`auto\`. They say nothing for or against a paper.`,
    table(
      ["Notebook", "Check", "Measured"],
      ours.map((claim) => [link(claim.notebook, claim.notebook), claim.claim, claim.measured]),
    ),
  ];
  return `${parts.join("\n\n")}\n`;
}

export function refreshDocs(): void {
  writeAtomically(reproductionPath, reproductionPage());
  const figure = committedNotebooks()
    .flatMap(({ notebook }) => figuresOf(notebook))
    .find(({ name }) => name === README_FIGURE);
  const path = join(root, "docs", "figures", `${README_FIGURE}.png`);
  mkdirSync(dirname(path), { recursive: true });
  if (figure) writeFileSync(path, Buffer.from(figure.base64, "base64"));
}
