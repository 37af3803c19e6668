import { join } from "node:path";
import { inspect } from "node:util";
import { display, type MimeBundle } from "../display.js";
import { type WithFrames, withoutFrames } from "../frames.js";
import { currentHost, DISPLAY } from "../host.js";
import { type Addition, withAdditions } from "./add.js";
import { drawFigure } from "./draw.js";
import { FORMATS, type Rendered, saveFigure, toPng } from "./export.js";
import { fileNameOf } from "./file-name.js";
import { interactiveSpec, VEGA_LITE } from "./interactive.js";
import { assignLooks } from "./style.js";
import type { BarFigure, ImageFigure, LineFigure, PanelFigure } from "./types.js";

type Additions = WithFrames<Addition> | readonly WithFrames<Addition>[];

/** A figure that has been shown. */
export interface Figure extends PanelFigure {
  /** Writes each path in the format of its extension: .svg, .pdf, .png, or .csv for the figure's numbers. */
  save(...paths: string[]): Promise<void>;
  /** Shows the figure with more curves, bars or images. For several panels, give a function of the panel's number. */
  add(additions: Additions | ((panel: number) => Additions)): Shown;
}

/** A figure on its way. It is also a `Promise<void>`, for code that does not want the figure. */
// biome-ignore lint/suspicious/noConfusingVoidType: see above.
export type Shown = Promise<Figure & void> & Pick<Figure, "save">;

const shownByName = new Map<string, Figure>();
let lastShown: Promise<unknown> = Promise.resolve();

async function bundleOf({ figure, drawing, png }: Rendered, live: boolean): Promise<MimeBundle> {
  const { name, title, panels } = figure;
  return {
    "image/png": png.toString("base64"),
    ...(live ? { [VEGA_LITE]: await interactiveSpec(figure, drawing.width) } : {}),
    "text/plain": `Figure ${name}: ${title}`,
    "application/vnd.quasinorm.figure+json": { name, title },
    "application/vnd.quasinorm.colors+json": Object.fromEntries(
      Array.from(assignLooks(panels).values(), ({ group, color }) => [group, color]),
    ),
  };
}

function addTo(figure: PanelFigure, given: Parameters<Figure["add"]>[0]): Shown {
  const { name, title, panels, columns } = figure;
  const listed = (additions: Additions): Addition[] => withoutFrames<Addition[]>([additions ?? []].flat());
  if (
    typeof given !== "function" &&
    panels.length > 1 &&
    listed(given).some((addition) => !("image" in addition))
  )
    throw new RangeError(
      `figure "${name}" has ${panels.length} panels, so give add a function of the panel's number`,
    );
  const forPanel = (k: number): Addition[] =>
    listed(typeof given === "function" ? given(k) : k === 0 ? given : []);
  return show({ name, title, columns, panels: withAdditions(panels, forPanel) });
}

async function drawAndShow(figure: PanelFigure): Promise<Figure> {
  const drawing = await drawFigure(figure);
  const rendered = { figure, drawing, png: toPng(drawing) };
  // A batch run keeps files, and its notebooks stay small.
  const folder = process.env.QUASINORM_FIGURES;
  const bundle = await bundleOf(rendered, !folder && currentHost() !== undefined);
  // With no height given, a narrow window scales the figure without distorting it.
  display(bundle, { metadata: { "image/png": { width: drawing.width } } });
  const cell = currentHost()?.cell;
  const shown: Figure = {
    ...figure,
    async save(...paths) {
      if (paths.length === 0) throw new RangeError('save needs a path, such as "figure.pdf"');
      for (const path of paths) await saveFigure(path, rendered);
    },
    add: (additions) => addTo(figure, additions),
  };
  Object.defineProperties(shown, {
    // The cell that drew it has shown it already.
    [DISPLAY]: { value: () => (cell === currentHost()?.cell ? undefined : bundle) },
    [inspect.custom]: { value: () => bundle["text/plain"] },
  });
  shownByName.set(figure.name, shown);
  if (folder) await shown.save(...FORMATS.map((format) => join(folder, fileNameOf(figure.name) + format)));
  return shown;
}

/** Figures appear in the order of their calls, and their cell waits for them, awaited or not. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const signal = currentHost()?.signal;
  const done = lastShown.then(() => {
    signal?.throwIfAborted();
    return work();
  });
  lastShown = done.catch(() => {});
  currentHost()?.waitFor(lastShown);
  // A promise of its own, so that a failure that nobody awaits is still reported.
  return Object.defineProperty(done.then(), DISPLAY, { value: () => undefined });
}

export function show(figure: PanelFigure): Shown {
  const shown = inTurn(() => drawAndShow(figure));
  const save: Figure["save"] = (...paths) => {
    shown.catch(() => {});
    return inTurn(async () => (await shown).save(...paths));
  };
  return Object.assign(shown, { save }) as Shown;
}

/** The figure of that name, as it was last shown. */
export function shownFigure(name: string): Figure {
  const figure = shownByName.get(name);
  if (figure) return figure;
  const known = [...shownByName.keys()].join(", ") || "none";
  throw new RangeError(
    `shownFigure: no figure "${name}" has been shown; run its cell first. Shown so far: ${known}`,
  );
}

/** Shows line, bar and image panels in a grid, with one legend. */
export function panelFigure(figure: WithFrames<PanelFigure>): Shown {
  return show(withoutFrames<PanelFigure>(figure));
}

/** Shows curves, points, stems and bands on one pair of axes. */
export function lineFigure({ name, title, ...panel }: WithFrames<LineFigure>): Shown {
  return panelFigure({ name, title, panels: [panel] });
}

/** Shows grouped bars. */
export function barFigure({ name, title, ...panel }: WithFrames<BarFigure>): Shown {
  return panelFigure({ name, title, panels: [panel] });
}

/** Shows images in a grid, by default four a row. */
export function imageFigure(figure: WithFrames<ImageFigure>): Shown {
  const {
    name,
    title,
    images,
    range,
    columns = Math.min(4, images.length),
  } = withoutFrames<ImageFigure>(figure);
  return show({ name, title, columns, panels: images.map((image) => ({ range, ...image })) });
}
