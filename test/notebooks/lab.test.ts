import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { installJupyter, jupyterPython } from "../../scripts/setup/jupyter.js";
import { root } from "../../scripts/setup/paths.mjs";
import { chromiumPath, launchChromium } from "../install/chromium.js";
import { until } from "../kernel/client.js";
import { scratchDirectory, writeNotebook } from "./fixtures.js";

const CELLS = [
  `import { nameColumns, recover } from "quasinorm";
import { plot } from "@quasinorm/kit";
console.log("pid", process.pid);
const fit = recover(nameColumns([[1, 0, 1], [0, 1, 1]], ["salt", "sugar", "flour"]), [3, 3]);
fit`,
  'await plot([10, 20, 30], [1, 4, 9], { x: "dose", y: "effect" });',
  'await null; console.log("spinning"); for (;;);',
  "recover(",
];

// The tests follow one session, in order.
describe.skipIf(!chromiumPath)("npm run lab, on a terminal and in Chromium", { timeout: 600_000 }, () => {
  let [directory, server, browser, page, address] = [];
  let log = "";
  const outside = [];
  const cell = (k: number) => page.locator(".jp-CodeCell").nth(k);
  const run = async (k: number) => {
    await cell(k).locator(".cm-content").click();
    await page.keyboard.press("Control+Enter");
  };

  beforeAll(async () => {
    await installJupyter();
    directory = scratchDirectory();
    writeNotebook(directory, "tour", CELLS);
    server = spawn(jupyterPython, ["test/notebooks/terminal.py", "npm", "run", "lab", "--", "--no-browser"], {
      cwd: root,
      env: { ...process.env, JUPYTERLAB_WORKSPACES_DIR: join(directory, "workspaces") },
    });
    server.stdout.on("data", (chunk) => {
      log += chunk;
    });
    address = new URL((await until(() => /(http:\/\/127\S+token=[0-9a-f]{32,})\s/.exec(log)))[1]);
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 1300, height: 1400 } });
    page.setDefaultTimeout(120_000);
    await page.route(
      ({ hostname }) => hostname !== "127.0.0.1",
      (route) => outside.push(route.request().url()) && route.abort(),
    );
    await page.goto(`${address.origin}/lab/tree/output/${basename(directory)}/tour.ipynb${address.search}`);
    await page.getByText("TypeScript (quasinorm) | Idle").waitFor();
  }, 600_000);

  afterAll(async () => {
    await browser?.close();
    server?.kill();
    rmSync(directory, { recursive: true, force: true });
  });

  it("asks for its token", async () => {
    expect((await fetch(new URL("/api/contents", address))).status).toBe(403);
  });

  it("shows a result as a table with a picture", async () => {
    await run(0);
    await cell(0).getByText("converged: 1 nonzero of 3").waitFor();
    expect(await cell(0).locator("table").innerText()).toMatch(/flour\s+3/);
    await expect
      .poll(() =>
        cell(0)
          .locator(".jp-OutputArea img")
          .evaluate((image) => image.naturalWidth),
      )
      .toBeGreaterThan(100);
  });

  it("draws a figure with hover and zoom, offline", async () => {
    await run(1);
    const chart = cell(1).locator(".vega-embed canvas");
    await chart.waitFor();
    const { x, y, width, height } = await chart.boundingBox();
    const hover = async (across: number, down: number) => {
      await page.mouse.move(x + across * width, y + down * height, { steps: 4 });
      return (await page.locator("#vg-tooltip-element").innerText()).replace(/[\s:]+/g, " ");
    };
    await expect.poll(() => hover(0.93, 0.17)).toMatch(/dose 30 effect 9/);
    await expect.poll(() => hover(0.53, 0.58)).toMatch(/dose 20 effect 4/);
    for (let turn = 0; turn < 8; turn++) await page.mouse.wheel(0, -300);
    // The last point has left the picture.
    await expect.poll(() => hover(0.93, 0.17)).toMatch(/dose 20 effect 4/);
    expect(outside).toEqual([]);
  });

  it("stops a cell by its button, and shows a call's options on Shift-Tab", async () => {
    await run(2);
    await cell(2).locator(".jp-OutputArea").getByText("spinning").waitFor();
    await page.locator('[data-command="notebook:interrupt-kernel"]').click();
    await cell(2).getByText("Interrupted: the cell was stopped").waitFor();
    await cell(3).locator(".cm-content").click();
    await page.keyboard.press("End");
    await page.keyboard.press("Shift+Tab");
    await expect
      .poll(() => page.locator(".jp-Tooltip").innerText(), { timeout: 10_000 })
      .toContain("epsilon?: number");
    await page.keyboard.press("Escape");
  });

  it("has logged no stack trace, asks on Ctrl-C, and then leaves no kernel", async () => {
    expect(log).not.toMatch(/Traceback|ReferenceError|^\s+at /m);
    const pid = /pid (\d+)/.exec(await cell(0).locator(".jp-OutputArea").innerText())[1];
    const answer = async (reply: string) => {
      log = "";
      server.stdin.write("\x03");
      await until(() => /y\/\[n\]/.test(log));
      server.stdin.write(`${reply}\n`);
    };
    await answer("n");
    await until(() => /resuming/i.test(log));
    await run(2);
    await page.getByText("TypeScript (quasinorm) | Busy").waitFor();
    const closed = once(server, "close");
    await answer("y");
    await closed;
    expect(existsSync(`/proc/${pid}`)).toBe(false);
  });
});
