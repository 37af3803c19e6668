import { readFileSync } from "node:fs";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { display } from "../display.js";
import { type WithFrames, withoutFrames } from "../frames.js";
import type { Figure } from "./figure.js";
import { toPlotly } from "./plotly.js";
import type { LineFigure } from "./types.js";

export interface PlotWindow {
  readonly url: string;
  /** Stops the server, which otherwise keeps a script alive. */
  close(): Promise<void>;
}

const require = createRequire(import.meta.url);

function lineFigureOf({ name, title, panels }: Figure): LineFigure {
  if (panels.length === 1 && "series" in panels[0]) return { ...panels[0], name, title };
  throw new TypeError(`openPlotWindow: figure "${name}" is not one panel of lines`);
}

/** nodeplotlib's page without its web fonts, and with Plotly from this machine. */
function offlineFiles(): Record<string, [type: string, content: string]> {
  const page = readFileSync(
    join(dirname(require.resolve("nodeplotlib")), "lib/server/web/index.html"),
    "utf8",
  )
    .replace(/https:\/\/cdn\.plot\.ly\/[^"]+/, "plotly.js")
    .replace(/<link rel="preconnect"[^>]*>|@font-face\{[^}]*\}/g, "")
    // Without their font, icons would show as their names.
    .replace("</head>", "<style>.material-icons { visibility: hidden }</style></head>");
  return {
    "/": ["text/html", page],
    "/plotly.js": ["text/javascript", readFileSync(require.resolve("plotly.js-dist-min"), "utf8")],
  };
}

/**
 * Serves a line figure in nodeplotlib's interactive page, on 127.0.0.1, and opens it unless `browser` is false.
 * nodeplotlib's own `plot` listens on every interface, so this starts its server module directly.
 */
export async function openPlotWindow(
  given: WithFrames<LineFigure> | Figure,
  { browser = true }: { readonly browser?: boolean } = {},
): Promise<PlotWindow> {
  const figure = withoutFrames<LineFigure>("panels" in given ? lineFigureOf(given) : given);
  const { data, layout } = toPlotly(figure);
  // Not in the caller's turn, where an interrupt could leave these packages half loaded.
  await undefined;
  const own = createRequire(require.resolve("nodeplotlib"));
  const { NestFactory } = own("@nestjs/core");
  const { of } = own("rxjs");
  const { ServerModule } = own("./lib/server/server.module.js");
  const { PlotsGateway } = own("./lib/server/plots/plots.gateway.js");

  const app = await NestFactory.create(ServerModule, { logger: false, abortOnError: false });
  // nodeplotlib's own stream of plots is spent by the first tab.
  app.get(PlotsGateway).plotDataStream$ = of({ id: 0, data, layout });
  const files = offlineFiles();
  app.use((request: IncomingMessage, response: ServerResponse, next: () => void) => {
    const path = request.url?.replace(/(index\.html)?(\?.*)?$/, "") ?? "";
    if (!Object.hasOwn(files, path)) return next();
    response.setHeader("Content-Type", `${files[path][0]}; charset=utf-8`).end(files[path][1]);
  });
  const server: Server = await app.listen(0, "127.0.0.1");
  const { address, port } = server.address() as AddressInfo;
  const url = `http://${address}:${port}`;
  display({
    "text/plain": `${figure.title}: ${url} (this machine only)`,
  });
  if (browser) own("./lib/utils/open-window.js").openWindow(url);
  return {
    url,
    async close() {
      server.closeAllConnections();
      await app.close();
    },
  };
}
