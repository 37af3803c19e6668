import type { Domain, Spec } from "./axis.js";
import { textWidth } from "./drawing.js";
import { DASHED, GUIDE, INK } from "./style.js";
import type { Annotation, LinePanel, Rule, Segment } from "./types.js";

/** A plotting area, with the maps from data to pixels from its top left corner. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly xDomain: Domain;
  readonly yDomain: Domain;
  pixelX(x: number): number;
  pixelY(y: number): number;
}

const LABEL_SIZE = 11;

export function layer(values: readonly object[], mark: Spec, encoding: Spec = {}): Spec {
  return { data: { values }, mark: { clip: true, ...mark }, encoding };
}

/** One mark, placed in pixels. */
function single({ x, y, x2, y2, ...mark }: Spec): Spec {
  const far = x2 === undefined ? {} : { x2: { value: x2 }, y2: { value: y2 } };
  return layer([{}], mark, { x: { value: x }, y: { value: y }, ...far });
}

/** Text above and to the right of a pixel, or on the other side where the frame would cut it. */
export function labelMark(text: string, x: number, y: number, frame: Frame, color: string): Spec {
  const fitsRight = x + 6 + textWidth(text, LABEL_SIZE) <= frame.width;
  const across = fitsRight ? { dx: 5, align: "left" } : { dx: -5, align: "right" };
  const down = y > 18 ? { dy: -3, baseline: "bottom" } : { dy: 4, baseline: "top" };
  return { type: "text", text, color, fontSize: LABEL_SIZE, ...across, ...down };
}

function label(text: string, x: number, y: number, frame: Frame, color: string): Spec {
  return single({ ...labelMark(text, x, y, frame, color), x, y });
}

function ruleLayers(rule: Rule, frame: Frame): Spec[] {
  const ends =
    "x" in rule
      ? { x: frame.pixelX(rule.x), x2: frame.pixelX(rule.x), y: 0, y2: frame.height }
      : { x: frame.width, x2: 0, y: frame.pixelY(rule.y), y2: frame.pixelY(rule.y) };
  const line = single({ type: "rule", color: GUIDE, strokeDash: [4, 3], ...ends });
  return rule.label ? [line, label(rule.label, ends.x, ends.y, frame, GUIDE)] : [line];
}

function segmentLayers({ from, to, arrow, dashed, color = GUIDE }: Segment, frame: Frame): Spec[] {
  const [x, y, x2, y2] = [
    frame.pixelX(from[0]),
    frame.pixelY(from[1]),
    frame.pixelX(to[0]),
    frame.pixelY(to[1]),
  ];
  const line = single({
    type: "rule",
    color,
    strokeWidth: 1.2,
    strokeDash: dashed ? DASHED : [],
    x,
    y,
    x2,
    y2,
  });
  if (!arrow || (x === x2 && y === y2)) return [line];
  // The head's tip is its origin, so it ends exactly at `to`.
  const angle = ((Math.atan2(y2 - y, x2 - x) * 180) / Math.PI + 360) % 360;
  const head = { type: "point", shape: "M0,0L-2,.75V-.75Z", size: 80, filled: true, opacity: 1 };
  return [line, single({ ...head, color, angle, x: x2, y: y2 })];
}

function annotationLayer({ x, y, text }: Annotation, frame: Frame): Spec {
  return label(text, frame.pixelX(x), frame.pixelY(y), frame, INK);
}

/** The rules, segments and annotations drawn over a panel's series. */
export function guideLayers(
  { rules = [], segments = [], annotations = [] }: LinePanel,
  frame: Frame,
): Spec[] {
  return [
    ...rules.flatMap((rule) => ruleLayers(rule, frame)),
    ...segments.flatMap((segment) => segmentLayers(segment, frame)),
    ...annotations.map((annotation) => annotationLayer(annotation, frame)),
  ];
}
