import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeAtomically } from "../setup/files.js";
import { type Claim, claimsOf, type Figure, failureOf, figuresOf, readNotebook } from "./format.js";

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
a { color: #0b5fa5 } small { color: #666; font-weight: normal } section { margin-top: 2.5rem }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(20rem, 1fr)); gap: 1rem }
figure { margin: 0 } img { width: 100%; border: 1px solid #ddd } figcaption { font-size: 0.9rem }
table { border-collapse: collapse; width: 100%; margin-top: 1rem; font-size: 0.9rem }
th, td { text-align: left; vertical-align: top; padding: 0.3rem 0.6rem; border-bottom: 1px solid #ddd }
.failed { color: #b00020 } pre { white-space: pre-wrap }`;

function escapeHtml(text: string): string {
  return String(text ?? "").replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function thumbnail({ title, base64 }: Figure, page: string): string {
  const image = `<img alt="${escapeHtml(title)}" src="data:image/png;base64,${base64}">`;
  return `<figure><a href="${page}">${image}</a><figcaption>${escapeHtml(title)}</figcaption></figure>`;
}

function verdict({ holds, passed }: Claim): string {
  if (!passed) return "check failed";
  if (holds === null) return "our own claim: holds";
  return holds ? "reproduced" : "not reproduced";
}

function claimTable(claims: readonly Claim[]): string {
  if (claims.length === 0) return "";
  const rows = claims.map((claim) => {
    const texts = [claim.figure, claim.claim, claim.paper, claim.measured, verdict(claim)];
    const cells = texts.map((text) => `<td>${escapeHtml(text)}</td>`).join("");
    return `<tr${claim.passed ? "" : ' class="failed"'}>${cells}</tr>`;
  });
  const head = "<tr><th>Figure</th><th>Claim</th><th>Paper</th><th>Measured</th><th>Verdict</th></tr>";
  return `<table>${head}\n${rows.join("\n")}</table>`;
}

function section(directory: string, name: string): string {
  const path = join(directory, `${name}.ipynb`);
  if (!existsSync(path)) return `<h2>${escapeHtml(name)} <small>not run yet</small></h2>`;
  const notebook = readNotebook(path);
  const page = `${name.split("/").map(encodeURIComponent).join("/")}.html`;
  const failure = failureOf(notebook);
  const thumbnails = figuresOf(notebook).map((figure) => thumbnail(figure, page));
  return [
    `<h2><a href="${page}">${escapeHtml(name)}</a> <small>${notebook.metadata.quasinorm?.profile} profile</small></h2>`,
    failure ? `<pre class="failed">Failed in ${escapeHtml(failure)}</pre>` : "",
    `<div class="figures">${thumbnails.join("\n")}</div>`,
    claimTable(claimsOf(notebook)),
  ].join("\n");
}

/** Writes index.html with the figures and claims of each notebook's latest run in `directory`. */
export function writeIndexPage(directory: string, names: readonly string[]): string {
  const path = join(directory, "index.html");
  const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>quasinorm: figures and claims</title>
<style>${STYLE}</style>
<h1>quasinorm: figures and claims</h1>
<p>The quick profile runs fewer trials than the papers; <code>npm run reproduce</code> runs their sizes and counts.</p>
${names.map((name) => `<section>${section(directory, name)}</section>`).join("\n")}
</html>
`;
  writeAtomically(path, page);
  return path;
}
