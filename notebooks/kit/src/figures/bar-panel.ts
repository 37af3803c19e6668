import { canShow, type Domain, domainOf, encodeAxis, type Spec, withinReach } from "./axis.js";
import { textWidth } from "./drawing.js";
import { layer } from "./guides.js";
import { GUIDE, type Looks, lookOf } from "./style.js";
import type { BarPanel } from "./types.js";
import { checkLengths, verticalValues } from "./validate.js";

/** Bars stand on zero; on a log axis, on a power of ten below the shortest. */
function barDomain({ y, bars }: BarPanel): Domain {
  const values = bars.flatMap(verticalValues);
  const [bottom, top] = domainOf(y, [0, ...values]);
  if (y.domain) return [bottom, top];
  if (y.log) return [10 ** Math.floor(Math.log10(bottom)), top];
  return [values.some((value) => value < 0) ? bottom : 0, top];
}

export function barPanelSpec(panel: BarPanel, looks: Looks, width: number, height: number): Spec {
  const categories = panel.x.categories.map(String);
  for (const series of panel.bars) checkLengths(series, categories.length);
  const domain = barDomain(panel);
  const base = panel.y.log ? Math.min(...domain) : 0;
  const layers = panel.bars.flatMap((series) => {
    const between = (from: ArrayLike<number> | undefined, to: ArrayLike<number>): object[] =>
      categories
        .map((x, i) => ({
          x,
          name: series.name,
          y: to[i],
          y2: from && canShow(panel.y, from[i]) ? from[i] : base,
        }))
        .filter(({ y }) => canShow(panel.y, y))
        .map((bar) => ({ ...bar, y: withinReach(panel.y, domain, bar.y) }));
    const extent = { y2: { field: "y2" } };
    return [
      layer(between(undefined, series.y), { type: "bar", color: lookOf(looks, series).color }, extent),
      layer(
        between(series.lower, series.upper ?? []),
        { type: "rule", color: GUIDE, strokeWidth: 1.5 },
        extent,
      ),
    ];
  });
  const crowded = categories.some((category) => textWidth(category) > width / categories.length);
  const axis = { title: panel.x.label, labelAngle: crowded ? -45 : 0, labelOverlap: false, grid: false };
  const encoding = {
    x: { field: "x", type: "nominal", scale: { domain: categories }, axis },
    xOffset: { field: "name", type: "nominal", scale: { domain: panel.bars.map(({ name }) => name) } },
    y: encodeAxis("y", panel.y, domain, height),
  };
  return { width, height, encoding, layer: layers };
}
