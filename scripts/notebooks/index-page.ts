import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileNameOf } from "../../notebooks/kit/src/figures/file-name.js";
import { groundsOf, verdictOf } from "../../notebooks/kit/src/verdict.js";
import { writeAtomically } from "../setup/files.js";
import {
  type Claim,
  claimsOf,
  type Figure,
  failureOf,
  figuresOf,
  type Notebook,
  readNotebook,
} from "./format.js";
import { isOurs, placeOf, tally } from "./papers.js";

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
a { color: #0b5fa5 } small { color: #666; font-weight: normal } section { margin-top: 2.5rem }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(20rem, 1fr)); gap: 1rem }
figure { margin: 0 } img { width: 100%; border: 1px solid #ddd } figcaption { font-size: 0.9rem }
table { border-collapse: collapse; width: 100%; margin-top: 1rem; font-size: 0.9rem }
th, td { text-align: left; vertical-align: top; padding: 0.3rem 0.6rem; border-bottom: 1px solid #ddd }
caption { text-align: left; font-weight: bold } nav ul { columns: 22rem } nav li { break-inside: avoid; margin-bottom: 0.4rem }
.failed { color: #b00020 } pre { white-space: pre-wrap }`;

function escapeHtml(text: string): string {
  return String(text ?? "").replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Such as "Sleem, Fig. 3 (sleem-3)"; for a figure of our own, its name alone. */
function nameOf(name: string): string {
  const place = placeOf(name);
  return place ? `${place.paper.short}, ${place.label} (${name})` : name;
}

function thumbnail({ name, title, base64 }: Figure, page: string): string {
  const image = `<img alt="${escapeHtml(title)}" src="data:image/png;base64,${base64}">`;
  const file = `${page.replace(/\.html$/, "")}/${encodeURIComponent(fileNameOf(name))}`;
  const links = ["svg", "pdf", "png", "csv"].map(
    (format) => `<a href="${file}.${format}">${format.toUpperCase()}</a>`,
  );
  const caption = `<b>${escapeHtml(nameOf(name))}.</b> ${escapeHtml(title)} <small>${links.join(" ")}</small>`;
  return `<figure id="${escapeHtml(name)}"><a href="${page}">${image}</a><figcaption>${caption}</figcaption></figure>`;
}

function verdict(claim: Claim): string {
  if (!claim.passed) return "check failed";
  return [verdictOf(claim) ?? "passed", groundsOf(claim)].filter(Boolean).join(". ");
}

function claimTable(caption: string, claims: readonly Claim[]): string {
  if (claims.length === 0) return "";
  const rows = claims.map((claim) => {
    const texts = [claim.figure, claim.claim, claim.paper, claim.measured, verdict(claim)];
    const cells = texts.map((text) => `<td>${escapeHtml(text)}</td>`).join("");
    return `<tr${claim.passed ? "" : ' class="failed"'}>${cells}</tr>`;
  });
  const head = "<tr><th>Figure</th><th>Claim</th><th>Paper</th><th>Measured</th><th>Verdict</th></tr>";
  return `<table><caption>${caption}</caption>${head}\n${rows.join("\n")}</table>`;
}

/** A notebook's latest run, if it has had one. */
interface Entry {
  readonly name: string;
  readonly notebook?: Notebook;
}

function section({ name, notebook }: Entry): string {
  if (!notebook) return `<h2>${escapeHtml(name)} <small>not run yet</small></h2>`;
  const page = `${name.split("/").map(encodeURIComponent).join("/")}.html`;
  const failure = failureOf(notebook);
  const thumbnails = figuresOf(notebook).map((figure) => thumbnail(figure, page));
  const claims = claimsOf(notebook);
  return [
    `<h2><a href="${page}">${escapeHtml(name)}</a> <small>${notebook.metadata.quasinorm?.profile} profile</small></h2>`,
    failure ? `<pre class="failed">Failed in ${escapeHtml(failure)}</pre>` : "",
    `<div class="figures">${thumbnails.join("\n")}</div>`,
    claimTable(
      "The paper's claims",
      claims.filter((claim) => !isOurs(claim)),
    ),
    claimTable("Our own checks", claims.filter(isOurs)),
  ].join("\n");
}

const anchor = (id: string, text = id): string =>
  `<a href="#${encodeURIComponent(id)}">${escapeHtml(text)}</a>`;

function contentsItem({ name, notebook }: Entry): string {
  if (!notebook) return `<li>${anchor(name)} <small>not run yet</small></li>`;
  const state = failureOf(notebook)
    ? '<span class="failed">failed</span>'
    : `<small>${tally(claimsOf(notebook))}</small>`;
  const figures = figuresOf(notebook).map((figure) => anchor(figure.name));
  return `<li><b>${anchor(name)}</b> ${state}<br>${figures.join(", ")}</li>`;
}

function totals(entries: readonly Entry[]): string {
  const ran = entries.flatMap(({ notebook }) => notebook ?? []);
  const claims = ran.flatMap(claimsOf);
  const ours = claims.filter(isOurs);
  const theirs = claims.length - ours.length;
  return [
    `${ran.length} of ${entries.length} notebooks have run, with ${ran.flatMap(figuresOf).length} figures; ${ran.filter(failureOf).length} failed.`,
    theirs > 0 ? `Of ${theirs} claims of the papers, ${tally(claims)}.` : "",
    `Of ${ours.length} checks of our own, ${ours.filter(({ passed }) => passed).length} passed.`,
  ].join(" ");
}

/** Writes index.html with the figures and claims of each notebook's latest run in `directory`. */
export function writeIndexPage(directory: string, names: readonly string[]): string {
  const path = join(directory, "index.html");
  const entries = names.map((name): Entry => {
    const executed = join(directory, `${name}.ipynb`);
    return { name, notebook: existsSync(executed) ? readNotebook(executed) : undefined };
  });
  const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>quasinorm: figures and claims</title>
<style>${STYLE}</style>
<h1>quasinorm: figures and claims</h1>
<p>${totals(entries)}</p>
<p>The quick profile runs too few trials to judge a paper; <code>npm run reproduce</code> runs their sizes and counts.</p>
<nav><h2>Contents</h2><ul>
${entries.map(contentsItem).join("\n")}
</ul></nav>
${entries.map((entry) => `<section id="${escapeHtml(entry.name)}">${section(entry)}</section>`).join("\n")}
</html>
`;
  writeAtomically(path, page);
  return path;
}
