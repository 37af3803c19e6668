import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { newNotebook } from "../../scripts/notebooks/format.js";
import { outputDirectory } from "../../scripts/setup/paths.mjs";

/** Inside the project, so that cells find its packages, and not hidden, so that JupyterLab serves it. */
export function scratchDirectory(): string {
  mkdirSync(outputDirectory, { recursive: true });
  return mkdtempSync(join(outputDirectory, "test-"));
}

export function writeNotebook(directory: string, name: string, cells) {
  const path = join(directory, `${name}.ipynb`);
  writeFileSync(path, JSON.stringify(newNotebook(cells)));
  return { name, path };
}

export const figureCell = `import { lineFigure } from "@quasinorm/kit";
await lineFigure({
  name: "squares", title: "Squares <of> x", x: { label: "x" }, y: { label: "y" },
  series: [{ name: "square", x: [1, 2, 3], y: [1, 4, 9] }],
});`;

export function claimCell(passed: boolean): string {
  return `import { checkClaims } from "@quasinorm/kit";
checkClaims([{ figure: "1", claim: "squares grow", paper: "9", measured: "9", holds: true, passed: ${passed} }]);`;
}
