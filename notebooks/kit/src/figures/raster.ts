import { createRequire } from "node:module";
import type { Resvg } from "@resvg/resvg-js";
import { FONT } from "./style.js";

/** Device pixels for each CSS pixel, so that figures are sharp on dense screens. */
export const PIXEL_RATIO = 2;

const require = createRequire(import.meta.url);

export const fontFile = (): string => require.resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");

/** Only the packaged font is loaded, so a figure has the same bytes on every machine. */
export function parseSvg(content: string, width: number, height: number): Resvg {
  const resvg: typeof import("@resvg/resvg-js") = require("@resvg/resvg-js");
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${content}</svg>`;
  return new resvg.Resvg(svg, {
    background: "white",
    fitTo: { mode: "zoom", value: PIXEL_RATIO },
    font: {
      loadSystemFonts: false,
      fontFiles: [fontFile()],
      defaultFontFamily: FONT,
    },
  });
}
