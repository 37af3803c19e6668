/** docs/reproduction.md and the README's figure, made from the committed notebooks. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { writeAtomically } from "../setup/files.js";
import { root } from "../setup/paths.mjs";
import { discoverNotebooks } from "./discover.js";
import { type Claim, claimsOf, figuresOf, readNotebook } from "./format.js";

export const reproductionPath: string = join(root, "docs", "reproduction.md");
export const UNCHECKED = "No committed notebook checks this yet.";
const README_FIGURE = "ashour-1";

const PAPERS = [
  { key: "ashour", title: "Ashour, Lagoa and Aybat", figures: 3, tables: 0 },
  { key: "sleem", title: "Sleem, Ashour, Aybat and Lagoa", figures: 6, tables: 1 },
  { key: "das-gupta", title: "Das Gupta and Kumar", figures: 8, tables: 0 },
  { key: "bayram", title: "Bayram", figures: 2, tables: 0 },
  { key: "mourad", title: "Mourad and Reilly", figures: 2, tables: 0 },
];

type Located = Claim & { notebook: string };

const row = (cells: readonly string[]): string =>
  `| ${cells.map((cell) => cell.replace(/[|*<]/g, "\\$&")).join(" | ")} |`;
const link = (text: string, { notebook }: Located): string => `[${text}](../notebooks/${notebook}.ipynb)`;
const verdict = ({ holds }: Claim): string => (holds === null ? "our own check" : holds ? "yes" : "no");

function itemsOf({ key, figures, tables }: (typeof PAPERS)[number]): { name: string; label: string }[] {
  const numbered = (count: number, name: string, label: string) =>
    Array.from({ length: count }, (_, k) => ({ name: `${name}-${k + 1}`, label: `${label} ${k + 1}` }));
  return [...numbered(figures, key, "Fig."), ...numbered(tables, `${key}-table`, "Table")];
}

function section(paper: (typeof PAPERS)[number], claims: readonly Located[]): string {
  const rows = itemsOf(paper).flatMap(({ name, label }) => {
    const own = claims.filter(({ figure }) => figure === name || new RegExp(`^${name}[a-z]$`).test(figure));
    if (own.length === 0) return row([label, UNCHECKED, "", "", ""]);
    return own.map((claim) =>
      row([
        link(label + claim.figure.slice(name.length), claim),
        claim.claim,
        claim.paper ?? "",
        claim.measured,
        verdict(claim),
      ]),
    );
  });
  return [
    `## ${paper.title}`,
    "",
    row(["Figure", "Claim", "Paper", "Ours", "Holds"]),
    row(Array(5).fill("---")),
    ...rows,
  ].join("\n");
}

export function reproductionPage(): string {
  const claims = discoverNotebooks().flatMap(({ name, path }) =>
    claimsOf(readNotebook(path)).map((claim) => ({ ...claim, notebook: name })),
  );
  const theirs = claims.filter(({ holds }) => holds !== null);
  const introduction = `# Reproduction

The claims behind the papers' 21 figures and one table, beside what the notebooks measure in the \`paper\` profile. Of ${theirs.length} claims,
${theirs.filter(({ holds }) => holds).length} hold. Where one does not, its notebook says why, and asserts what does hold.

Only feasible points count as sparse. Where a paper leaves a parameter out, every method is tuned alike. Photographs and labelled images
are stand-ins for the papers' own. \`npm run reproduce\` writes this page from the notebooks' claim checks.`;
  return `${[introduction, ...PAPERS.map((paper) => section(paper, claims))].join("\n\n")}\n`;
}

export function refreshDocs(): void {
  writeAtomically(reproductionPath, reproductionPage());
  const figure = discoverNotebooks()
    .flatMap(({ path }) => figuresOf(readNotebook(path)))
    .find(({ name }) => name === README_FIGURE);
  const path = join(root, "docs", "figures", `${README_FIGURE}.png`);
  mkdirSync(dirname(path), { recursive: true });
  if (figure) writeFileSync(path, Buffer.from(figure.base64, "base64"));
}
