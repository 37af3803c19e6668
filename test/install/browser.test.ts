import { build as bundle } from "esbuild";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { buildLibrary } from "../../scripts/setup/build.js";
import { root } from "../../scripts/setup/paths.mjs";
import { chromiumPath, launchChromium } from "./chromium.js";

const program = `
  import { kernelMode, Random, recover } from "quasinorm";

  const random = new Random(1);
  const A = Array.from({ length: 40 }, () => Array.from(random.normals(120)));
  const b = A.map((row) => 2 * row[3] - row[17] + 0.5 * row[90]);
  const { x, status } = recover(A, b);
  globalThis.outcome = { x: Array.from(x), status, mode: kernelMode() };`;

/** Fails if anything that the program imports needs a module of Node. */
async function bundled(contents: string): Promise<string> {
  const { outputFiles } = await bundle({
    stdin: { contents, resolveDir: root },
    bundle: true,
    platform: "browser",
    minify: true,
    write: false,
  });
  return outputFiles[0].text;
}

beforeAll(buildLibrary);

it.each(["quasinorm", "quasinorm/linalg", "quasinorm/solvers", "quasinorm/baselines", "quasinorm/text"])(
  "all of %s bundles for a browser",
  async (entry) => {
    await expect(bundled(`import * as all from "${entry}"; globalThis.all = all;`)).resolves.toBeTruthy();
  },
);

it("the bundled core recovers a planted vector in Chromium, with the SIMD kernels", async ({ skip }) => {
  skip(!chromiumPath, "Chromium is not on PATH, and CHROMIUM is not set");
  const browser = await launchChromium();
  onTestFinished(() => browser.close(), 60_000);
  const page = await browser.newPage();
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.addScriptTag({ content: await bundled(program) });
  const outcome = await page.evaluate("globalThis.outcome");

  const planted: Record<number, number> = { 3: 2, 17: -1, 90: 0.5 };
  const x = Array.from({ length: 120 }, (_, j) => (j in planted ? expect.closeTo(planted[j], 8) : 0));
  expect(errors).toEqual([]);
  expect(outcome).toEqual({ x, status: "converged", mode: "simd" });
});
