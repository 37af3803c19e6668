/** A figure as Vega-Lite 5, which JupyterLab draws offline, with hover and zoom. */
import { canShow, type Spec } from "./axis.js";
import { barPanelSpec } from "./bar-panel.js";
import { columnsOf, panelSize } from "./draw.js";
import { wrapText } from "./drawing.js";
import { toPng } from "./export.js";
import { type Frame, labelMark, layer } from "./guides.js";
import { channelsOf, imageSource } from "./image-panel.js";
import { drawLegend } from "./legend.js";
import { dataSpec, frameOf } from "./line-panel.js";
import { assignLooks, DASHED, GUIDE, INK, type Looks, lookOf } from "./style.js";
import { thinned } from "./thin.js";
import type { BarPanel, ImagePanel, LinePanel, Panel, PanelFigure } from "./types.js";
import { CONFIG } from "./vega.js";

export const VEGA_LITE = "application/vnd.vegalite.v5+json";
/** Hover reads every pixel of a small image, and this many a side of a large one. */
const HOVER_SIDE = 64;

const zoom = (id: number, encodings = ["x", "y"]): Spec => ({
  name: `zoom${id}`,
  select: { type: "interval", encodings },
  bind: "scales",
});
const word = (field: string, title: string): Spec => ({ field, title, type: "nominal" });
const number = (field: string, title: string): Spec => ({
  field,
  title,
  type: "quantitative",
  format: ".6~g",
});

/** The tooltip of the nearest point. */
function hoverLayer(id: number, points: readonly object[], tooltip: Spec[]): Spec {
  const nearest = {
    name: `hover${id}`,
    select: { type: "point", on: "pointerover", clear: "pointerout", nearest: true },
  };
  const opacity = { condition: { param: nearest.name, empty: false, value: 1 }, value: 0 };
  return {
    ...layer(points, { type: "point", size: 130, color: INK }, { tooltip, opacity }),
    params: [nearest, zoom(id)],
  };
}

/** In the data's units, unlike those of the picture, so that they follow a zoom. */
function guideLayers({ rules = [], segments = [], annotations = [] }: LinePanel, frame: Frame): Spec[] {
  const ends = { x2: { field: "x2" }, y2: { field: "y2" } };
  return [
    ...rules.flatMap((rule) => {
      const [across, far] = "x" in rule ? ["y", "y2"] : ["x", "x2"];
      const [x, y] = "x" in rule ? [frame.pixelX(rule.x), 0] : [frame.width, frame.pixelY(rule.y)];
      const line = layer(
        [rule],
        { type: "rule", color: GUIDE, strokeDash: [4, 3] },
        { [across]: { value: 0 }, [far]: { value: "x" in rule ? frame.height : frame.width } },
      );
      return [
        line,
        layer([rule], labelMark(rule.label ?? "", x, y, frame, GUIDE), {
          [across]: { value: "x" in rule ? y : x },
        }),
      ];
    }),
    ...segments.map(({ from: [x, y], to: [x2, y2], dashed, color = GUIDE }) =>
      layer([{ x, y, x2, y2 }], { type: "rule", color, strokeDash: dashed ? DASHED : [] }, ends),
    ),
    ...annotations.map((annotation) =>
      layer(
        [annotation],
        labelMark(annotation.text, frame.pixelX(annotation.x), frame.pixelY(annotation.y), frame, INK),
      ),
    ),
  ];
}

function lineSpec(panel: LinePanel, looks: Looks, [width, height]: number[], id: number): Spec {
  const frame = frameOf(panel, width, height);
  const { encoding, layer: layers } = dataSpec(panel, looks, frame, true);
  const points = panel.series.flatMap(({ name, x, y, labels }) =>
    Array.from(x, (at, k) => ({ name: labels?.[k] ?? name, x: at, y: y[k] })).filter(
      (point) => canShow(panel.x, point.x) && canShow(panel.y, point.y),
    ),
  );
  const tooltip = [
    word("name", "name"),
    number("x", panel.x.label || "x"),
    number("y", panel.y.label || "y"),
  ];
  return {
    width: frame.width,
    height: frame.height,
    encoding,
    layer: [...layers, ...guideLayers(panel, frame), hoverLayer(id, points, tooltip)],
  };
}

function barSpec(panel: BarPanel, looks: Looks, [width, height]: number[], id: number): Spec {
  const spec = barPanelSpec(panel, looks, width, height);
  const [first, ...rest] = spec.layer as Spec[];
  const tooltip = [
    word("name", "series"),
    word("x", panel.x.label || "x"),
    number("y", panel.y.label || "y"),
  ];
  return {
    ...spec,
    encoding: { ...(spec.encoding as Spec), tooltip },
    layer: [{ ...first, params: [zoom(id, ["y"])] }, ...rest],
  };
}

async function imageSpec(
  panel: ImagePanel,
  looks: Looks,
  [maxWidth, maxHeight]: number[],
  id: number,
): Promise<Spec> {
  const channels = channelsOf(panel);
  const [rows, columns] = [channels[0].length, channels[0][0].length];
  const spaced = (size: number): number[] =>
    Array.from({ length: Math.min(size, HOVER_SIDE) }, (_, k) =>
      Math.floor((k + 0.5) * Math.max(1, size / HOVER_SIDE)),
    );
  const pixels = spaced(rows).flatMap((y) =>
    spaced(columns).map((x) => ({
      x,
      y,
      value: channels.map((channel) => Number(channel[y][x]?.toPrecision(5))).join(", "),
    })),
  );
  const corners = { x: -0.5, x2: columns - 0.5, y: -0.5, y2: rows - 0.5 };
  const picture = layer(
    [{ ...corners, url: await imageSource(panel, channels) }],
    { type: "image", aspect: false, smooth: false },
    {
      x2: { field: "x2" },
      y2: { field: "y2" },
      url: { field: "url" },
    },
  );
  const markers = (panel.points ?? []).map((points) => {
    const { color, shape } = lookOf(looks, points);
    return layer(
      Array.from(points.x, (x, k) => ({ x, y: points.y[k] })),
      { type: "point", color, shape, size: 60, filled: true, opacity: 1 },
    );
  });
  const position = (field: string, domain: number[], title?: string): Spec => ({
    field,
    type: "quantitative",
    scale: { domain, nice: false, zero: false },
    axis: { title: title ?? null, labels: false, ticks: false, grid: false, domain: false },
  });
  const scale = Math.min(maxWidth / columns, maxHeight / rows);
  const tooltip = [number("y", "row"), number("x", "column"), word("value", "value")];
  return {
    width: scale * columns,
    height: scale * rows,
    encoding: {
      x: position("x", [corners.x, corners.x2], panel.caption),
      y: position("y", [corners.y2, corners.y]),
    },
    layer: [picture, ...markers, hoverLayer(id, pixels, tooltip)],
  };
}

async function panelSpec(panel: Panel, looks: Looks, columns: number, id: number): Promise<Spec> {
  const size = panelSize(panel, columns);
  const spec = await ("image" in panel
    ? imageSpec(panel, looks, size, id)
    : "bars" in panel
      ? barSpec(panel, looks, size, id)
      : lineSpec(panel, looks, size, id));
  return panel.title ? { ...spec, title: wrapText(panel.title, Number(spec.width)) } : spec;
}

/** The picture's own legend, which shows dashes and markers as Vega's cannot. */
function legendSpec(looks: Looks, room: number): Spec[] {
  const legend = drawLegend(looks, room);
  if (legend.height === 0) return [];
  const [width, height] = [Math.ceil(legend.width), legend.height];
  const url = `data:image/png;base64,${toPng({ ...legend, width }).toString("base64")}`;
  const mark = {
    type: "image",
    url,
    width,
    height,
    x: (room - width) / 2,
    y: 0,
    align: "left",
    baseline: "top",
  };
  return [{ width: room, height, view: { stroke: null }, data: { values: [{}] }, mark }];
}

/** @param width That of the picture. */
export async function interactiveSpec(figure: PanelFigure, width: number): Promise<Spec> {
  const [looks, columns] = [assignLooks(figure.panels), columnsOf(figure)];
  const concat = await Promise.all(
    figure.panels.map((panel, id) => panelSpec(thinned(panel), looks, columns, id)),
  );
  return {
    $schema: "https://vega.github.io/schema/vega-lite/v5.json",
    title: { text: wrapText(figure.title, width, 14), fontSize: 14, anchor: "middle", offset: 10 },
    vconcat: [
      { concat, columns, resolve: { scale: { xOffset: "independent" } } },
      ...legendSpec(looks, width - 80),
    ],
    spacing: 8,
    config: { ...CONFIG, font: `${CONFIG.font}, Verdana, sans-serif`, background: "white", padding: 10 },
  };
}
