import { expect, it } from "vitest";
import { openPlotWindow, plot } from "../../notebooks/kit/src/index.js";
import { chromiumPath, launchChromium } from "../install/chromium.js";
import { captureOutputs } from "./kernel.js";

const outputs = captureOutputs();

/** Asks for the plots as nodeplotlib's page does, over Socket.IO's long polling. */
async function readPlot(url: string) {
  const endpoint = `${url}/socket.io/?EIO=4&transport=polling`;
  const read = async (address: string) => (await fetch(address)).text();
  const session = `${endpoint}&sid=${JSON.parse((await read(endpoint)).slice(1)).sid}`;
  await fetch(session, { method: "POST", body: "40" });
  await read(session);
  await fetch(session, { method: "POST", body: '42["readplots"]' });
  return JSON.parse((await read(session)).slice(2))[1];
}

it("serves a line figure on loopback until it is closed", async () => {
  const series = [{ name: "auto", x: Float64Array.of(1, 10), y: [3, NaN] }];
  const figure = { name: "n", title: "Words", x: { label: "ε", log: true }, y: { label: "y" }, series };
  const { url, close } = await openPlotWindow(figure, { browser: false });
  try {
    expect(new URL(url).hostname).toBe("127.0.0.1");
    expect(outputs[0].data["text/plain"]).toContain(url);
    expect(await (await fetch(url)).text()).toContain("Nodeplotlib");
    expect(await readPlot(url)).toMatchObject({
      data: [{ name: "auto", x: [1, 10], y: [3, null] }],
      layout: { title: "Words", xaxis: { type: "log" } },
    });
  } finally {
    await close();
  }
  await expect(fetch(url)).rejects.toThrow();
});

it("draws in a browser that asks no other host, in a second tab too", async ({ skip }) => {
  skip(!chromiumPath, "Chromium is not on PATH, and CHROMIUM is not set");
  const { url, close } = await openPlotWindow(await plot([3, 1, 2], { title: "Offline" }), {
    browser: false,
  });
  const browser = await launchChromium();
  try {
    const outside = [];
    for (let tab = 0; tab < 2; tab++) {
      const page = await browser.newPage();
      await page.route(
        ({ hostname }) => hostname !== "127.0.0.1",
        (route) => outside.push(route.request().url()) && route.abort(),
      );
      await page.goto(url);
      await page.locator(".scatterlayer path.js-line").waitFor({ state: "attached" });
      expect(await page.locator(".gtitle").textContent()).toBe("Offline");
    }
    expect(outside).toEqual([]);
  } finally {
    await browser.close();
    await close();
  }
});
