import { barPanelSpec } from "./bar-panel.js";
import { type Drawing, drawParagraph, translate } from "./drawing.js";
import { drawImagePanel } from "./image-panel.js";
import { grid, stack } from "./layout.js";
import { drawLegend } from "./legend.js";
import { linePanelSpec } from "./line-panel.js";
import { assignLooks, type Looks } from "./style.js";
import { thinned } from "./thin.js";
import type { Panel, PanelFigure } from "./types.js";
import { drawSpec, withOwnIds } from "./vega.js";

const MARGIN = 10;
const TITLE_SIZE = 14;

/** Plotting areas for one, two, and three or more panels a row, so that a row fits a notebook's width. */
const PLOT_SIZES = [
  [520, 320],
  [340, 260],
  [230, 200],
];

/** The width and height of a panel's plotting area, in a row of `columns`. */
export function panelSize(panel: Panel, columns: number): number[] {
  if ("image" in panel) {
    const side = Math.min(320, Math.max(100, Math.floor(800 / columns)));
    return [panel.width ?? side, panel.height ?? panel.width ?? side];
  }
  const [width, height] = PLOT_SIZES[Math.min(columns, PLOT_SIZES.length) - 1];
  return [panel.width ?? width, panel.height ?? height];
}

export function columnsOf({ panels, columns }: PanelFigure): number {
  return columns ?? (panels.length === 4 ? 2 : Math.min(3, panels.length));
}

async function drawPanel(panel: Panel, looks: Looks, columns: number): Promise<Drawing> {
  const [width, height] = panelSize(panel, columns);
  if ("image" in panel) return drawImagePanel(panel, looks, width, height);
  const spec =
    "bars" in panel ? barPanelSpec(panel, looks, width, height) : linePanelSpec(panel, looks, width, height);
  return drawSpec(spec, panel.title);
}

/** Lays a figure out: its title, its panels, and one legend beneath them. */
export async function drawFigure(figure: PanelFigure): Promise<Drawing> {
  const { name, title, panels } = figure;
  if (!name || !title) throw new TypeError("a figure needs a name and a title");
  if (panels.length === 0) throw new RangeError(`figure "${name}" has no panels`);
  const across = columnsOf(figure);
  if (!Number.isInteger(across) || across < 1) {
    throw new RangeError(`figure "${name}": columns must be a positive whole number, not ${across}`);
  }
  const looks = assignLooks(panels);
  const cells: Drawing[] = [];
  for (const panel of panels)
    cells.push(withOwnIds(await drawPanel(thinned(panel), looks, across), `panel${cells.length}`));
  const body = grid(cells, across, 16, 14);
  const { svg, width, height } = stack(
    [drawParagraph(title, body.width, TITLE_SIZE), body, drawLegend(looks, body.width)],
    8,
  );
  const padded = (length: number): number => Math.ceil(length) + 2 * MARGIN;
  return {
    svg: translate(svg, MARGIN, MARGIN),
    width: padded(width),
    height: padded(height),
    left: 0,
    top: 0,
  };
}
