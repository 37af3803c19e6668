/** Adds one's own method to a figure's panels. */
import { canShow, domainOf } from "./axis.js";
import type { Axis, BarSeries, ImagePanel, Panel, Series } from "./types.js";
import { verticalValues } from "./validate.js";

/** A curve for a line panel, bars for a bar panel, or an image, which becomes a panel of its own. */
export type Addition = Series | BarSeries | ImagePanel;

/** The axis, with room for values that its own domain would cut off. */
function withRoom(axis: Axis, values: readonly number[]): Axis {
  const shown = values.filter((value) => canShow(axis, value));
  if (!axis.domain || shown.length === 0) return axis;
  const [low, high] = [Math.min(...axis.domain), Math.max(...axis.domain)];
  if (shown.every((value) => value >= low && value <= high)) return axis;
  const [least, greatest] = domainOf({ ...axis, domain: undefined }, [low, high, ...shown]);
  const wider = [
    shown.some((value) => value < low) ? least : low,
    shown.some((value) => value > high) ? greatest : high,
  ];
  return { ...axis, ticks: undefined, domain: axis.domain[0] < axis.domain[1] ? wider : wider.reverse() };
}

function addTo(panel: Panel, addition: Series | BarSeries): Panel {
  const others = <T extends BarSeries>(all: readonly T[]): T[] =>
    all.filter(({ name }) => name !== addition.name);
  if ("bars" in panel)
    return {
      ...panel,
      y: withRoom(panel.y, verticalValues(addition)),
      bars: [...others(panel.bars), addition],
    };
  if (!("x" in addition)) throw new TypeError(`series "${addition.name}" needs x`);
  if ("image" in panel) return { ...panel, points: [...others(panel.points ?? []), addition] };
  const [x, y] = [withRoom(panel.x, Array.from(addition.x)), withRoom(panel.y, Array.from(addition.y))];
  return { ...panel, x, y, series: [...others(panel.series), addition] };
}

/** An addition takes the place of one with its name, or for an image its title, so that a cell can be run again. */
export function withAdditions(
  panels: readonly Panel[],
  additions: (panel: number) => readonly Addition[],
): Panel[] {
  const lists = panels.map((_, k) => additions(k));
  const images = lists.flat().filter((addition) => "image" in addition);
  const changed = panels.map((panel, k) =>
    lists[k].reduce<Panel>((sum, addition) => ("image" in addition ? sum : addTo(sum, addition)), panel),
  );
  const { range, width, height } = panels.find((panel) => "image" in panel) ?? ({} as Partial<ImagePanel>);
  return [
    ...changed.filter(
      (panel) => !("image" in panel && panel.title && images.some(({ title }) => title === panel.title)),
    ),
    ...images.map((image) => ({ range, width, height, ...image })),
  ];
}
