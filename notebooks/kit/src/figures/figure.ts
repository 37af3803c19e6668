import { display } from "../display.js";
import { barPanelSpec } from "./bar-panel.js";
import { type Drawing, drawParagraph, translate } from "./drawing.js";
import { drawImagePanel } from "./image-panel.js";
import { grid, stack } from "./layout.js";
import { drawLegend } from "./legend.js";
import { linePanelSpec } from "./line-panel.js";
import { parseSvg } from "./raster.js";
import { assignLooks, type Looks } from "./style.js";
import type { BarFigure, ImageFigure, LineFigure, Panel, PanelFigure } from "./types.js";
import { drawSpec, withOwnIds } from "./vega.js";

const MARGIN = 10;
const TITLE_SIZE = 14;

/** Plotting areas for one, two, and three or more panels a row, so that a row fits a notebook's width. */
const PLOT_SIZES = [
  [520, 320],
  [340, 260],
  [230, 200],
];

async function drawPanel(panel: Panel, looks: Looks, columns: number): Promise<Drawing> {
  if ("image" in panel) {
    const side = Math.min(320, Math.max(100, Math.floor(800 / columns)));
    return drawImagePanel(panel, looks, panel.width ?? side, panel.height ?? panel.width ?? side);
  }
  const [usualWidth, usualHeight] = PLOT_SIZES[Math.min(columns, PLOT_SIZES.length) - 1];
  const { width = usualWidth, height = usualHeight } = panel;
  const spec =
    "bars" in panel ? barPanelSpec(panel, looks, width, height) : linePanelSpec(panel, looks, width, height);
  return drawSpec(spec, panel.title);
}

/** Lays a figure out: its title, its panels, and one legend beneath them. */
export async function drawFigure({ name, title, panels, columns }: PanelFigure): Promise<Drawing> {
  if (!name || !title) throw new TypeError("a figure needs a name and a title");
  if (panels.length === 0) throw new RangeError(`figure "${name}" has no panels`);
  const across = columns ?? (panels.length === 4 ? 2 : Math.min(3, panels.length));
  if (!Number.isInteger(across) || across < 1) {
    throw new RangeError(`figure "${name}": columns must be a positive whole number, not ${across}`);
  }
  const looks = assignLooks(panels);
  const cells: Drawing[] = [];
  for (const panel of panels)
    cells.push(withOwnIds(await drawPanel(panel, looks, across), `panel${cells.length}`));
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

/** Shows line, bar and image panels in a grid, with one legend. */
export async function panelFigure(figure: PanelFigure): Promise<void> {
  const { name, title } = figure;
  const { svg, width, height } = await drawFigure(figure);
  const bundle = {
    "image/png": parseSvg(svg, width, height).render().asPng().toString("base64"),
    "text/plain": `Figure ${name}: ${title}`,
    "application/vnd.quasinorm.figure+json": { name, title },
    "application/vnd.quasinorm.colors+json": Object.fromEntries(
      Array.from(assignLooks(figure.panels).values(), ({ group, color }) => [group, color]),
    ),
  };
  // With no height given, a narrow window scales the figure without distorting it.
  display(bundle, { metadata: { "image/png": { width } } });
}

/** Shows curves, points, stems and bands on one pair of axes. */
export function lineFigure({ name, title, ...panel }: LineFigure): Promise<void> {
  return panelFigure({ name, title, panels: [panel] });
}

/** Shows grouped bars. */
export function barFigure({ name, title, ...panel }: BarFigure): Promise<void> {
  return panelFigure({ name, title, panels: [panel] });
}

/** Shows images in a grid, by default four a row. */
export function imageFigure({
  name,
  title,
  images,
  range,
  columns = Math.min(4, images.length),
}: ImageFigure): Promise<void> {
  return panelFigure({ name, title, columns, panels: images.map((image) => ({ range, ...image })) });
}
