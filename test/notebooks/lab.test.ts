import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { root } from "../../scripts/setup/paths.mjs";
import { chromiumPath, launchChromium } from "../install/chromium.js";
import { figureCell, scratchDirectory, writeNotebook } from "./fixtures.js";

/** Starts what `npm run lab` starts, and returns the address that it prints. */
function startLab(directory: string): Promise<URL> {
  const server = spawn(process.execPath, ["scripts/bootstrap.mjs", "lab", "--no-browser"], {
    cwd: root,
    env: { ...process.env, JUPYTERLAB_WORKSPACES_DIR: join(directory, "workspaces") },
  });
  const closed = once(server, "close");
  onTestFinished(async () => {
    server.kill();
    await closed;
    rmSync(directory, { recursive: true, force: true });
  }, 60_000);
  return new Promise((resolve, reject) => {
    let log = "";
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (chunk) => {
        log += chunk;
        const address = /(http:\/\/\S+token=[0-9a-f]{32,})\s/.exec(log);
        if (address) resolve(new URL(address[1]));
      });
    }
    closed.then(() => reject(new Error(`JupyterLab stopped:\n${log}`)), reject);
  });
}

it("JupyterLab asks for its token, runs a cell and shows the figure", { timeout: 600_000 }, async ({
  skip,
}) => {
  skip(!chromiumPath, "Chromium is not on PATH, and CHROMIUM is not set");
  const directory = scratchDirectory();
  writeNotebook(directory, "figure", [figureCell]);
  const address = await startLab(directory);
  expect(address.hostname).toBe("127.0.0.1");
  expect((await fetch(new URL("/api/contents", address))).status).toBe(403);

  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(180_000);
    await page.goto(`${address.origin}/lab/tree/output/${basename(directory)}/figure.ipynb${address.search}`);
    await page.getByText("TypeScript (quasinorm) | Idle").waitFor();
    await page.locator(".jp-CodeCell .cm-content").first().click();
    await page.keyboard.press("Shift+Enter");
    const figure = page.locator(".jp-OutputArea-output img");
    await figure.waitFor();
    expect(await figure.getAttribute("src")).toMatch(/^data:image\/png;base64,/);
    await expect
      .poll(() => figure.evaluate((image: HTMLImageElement) => image.naturalWidth))
      .toBeGreaterThan(300);
  } finally {
    await browser.close();
  }
});
