import type { Server } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { display } from "../display.js";
import { toPlotly } from "./plotly.js";
import type { LineFigure } from "./types.js";

export interface PlotWindow {
  readonly url: string;
  /** Stops the server, which otherwise keeps a script alive. */
  close(): Promise<void>;
}

/**
 * Serves a line figure in nodeplotlib's interactive page, on 127.0.0.1, and opens it unless `browser` is false.
 * nodeplotlib's own `plot` listens on every interface, so this starts its server module directly.
 */
export async function openPlotWindow(
  figure: LineFigure,
  { browser = true }: { readonly browser?: boolean } = {},
): Promise<PlotWindow> {
  const { data, layout } = toPlotly(figure);
  const require = createRequire(createRequire(import.meta.url).resolve("nodeplotlib"));
  const { NestFactory } = require("@nestjs/core");
  const { of } = require("rxjs");
  const { ServerModule } = require("./lib/server/server.module.js");
  const { PlotsService } = require("./lib/server/plots/plots.service.js");

  const app = await NestFactory.create(ServerModule, { logger: false, abortOnError: false });
  app.get(PlotsService).addPlot({ data: of(data), layout: of(layout) });
  const server: Server = await app.listen(0, "127.0.0.1");
  const { address, port } = server.address() as AddressInfo;
  const url = `http://${address}:${port}`;
  display({
    "text/plain": `${figure.title}: ${url} (this machine only; the page loads Plotly and fonts from the web)`,
  });
  if (browser) require("./lib/utils/open-window.js").openWindow(url);
  return {
    url,
    async close() {
      server.closeAllConnections();
      await app.close();
    },
  };
}
