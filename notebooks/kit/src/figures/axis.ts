import type { Axis } from "./types.js";

/** A fragment of a Vega-Lite specification. Vega-Lite's own types would slow every compilation. */
export type Spec = Record<string, unknown>;

export type Domain = readonly [number, number];

export function canShow(axis: Axis, value: number): boolean {
  return Number.isFinite(value) && (!axis.log || value > 0);
}

/** Maps a value to where the axis is linear. */
export function linearize(axis: Axis, value: number): number {
  return axis.log ? Math.log10(value) : value;
}

/** The axis's own domain, or one that holds `values` with a margin for markers. */
export function domainOf(axis: Axis, values: readonly number[]): Domain {
  if (axis.domain) {
    const [from, to] = axis.domain;
    if (axis.domain.length === 2 && from !== to && canShow(axis, from) && canShow(axis, to))
      return [from, to];
    const kind = axis.log ? "positive" : "finite";
    throw new RangeError(
      `the domain of "${axis.label}" must be two different ${kind} numbers, not [${axis.domain}]`,
    );
  }
  const shown = values.filter((value) => canShow(axis, value)).map((value) => linearize(axis, value));
  if (shown.length === 0) throw new RangeError(`the axis "${axis.label}" has no value that it can show`);
  const least = shown.reduce((a, b) => Math.min(a, b));
  const greatest = shown.reduce((a, b) => Math.max(a, b));
  const margin = 0.04 * (greatest - least) || (axis.log ? 0.5 : 0.1 * Math.abs(least) || 1);
  return axis.log ? [10 ** (least - margin), 10 ** (greatest + margin)] : [least - margin, greatest + margin];
}

/** Pulls a value in to a thousand spans from a linear axis: the renderer drops shapes that reach further. */
export function withinReach(axis: Axis, [from, to]: Domain, value: number): number {
  const reach = axis.log ? Infinity : 1000 * Math.abs(to - from);
  return Math.min(from + reach, Math.max(from - reach, value));
}

/** Whole decades where there are enough, as Vega would put a grid line at every digit. */
function logTicks(domain: Domain, count: number): number[] | undefined {
  const [low, high] = [Math.min(...domain), Math.max(...domain)];
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, i) => first + i);
  const stride = Math.ceil(Math.log10(high / low) / (count + 2));
  const within = (mantissas: number[]): number[] =>
    decades
      .filter((decade) => decade % stride === 0)
      .flatMap((decade) => mantissas.map((mantissa) => Number(`${mantissa}e${decade}`)))
      .filter((tick) => tick >= low && tick <= high);
  return [within([1]), within([1, 2, 5])].find((ticks) => ticks.length >= 3);
}

/** The scale and guide of one position channel, `length` pixels long. Counts get whole ticks. */
export function encodeAxis(
  field: string,
  axis: Axis,
  domain: Domain,
  length: number,
  { counts = false, zoomable = false } = {},
): Spec {
  const most = counts && !axis.log ? Math.max(1, Math.floor(Math.abs(domain[1] - domain[0]))) : Infinity;
  const tickCount = Math.min(most, Math.max(3, Math.round(length / 55)));
  const fixed = axis.ticks ? Array.from(axis.ticks) : axis.log ? logTicks(domain, tickCount) : undefined;
  const values = zoomable ? undefined : fixed;
  const size = "abs(datum.value)";
  const readable = `format(datum.value, ${size} > 0 && (${size} < 1e-3 || ${size} >= 1e6) ? '.6~e' : '.10~r')`;
  const labels = axis.format
    ? { labelExpr: `format(datum.value, ${JSON.stringify(axis.format)})` }
    : { labelExpr: zoomable && axis.log ? `datum.label ? ${readable} : ''` : readable };
  return {
    field,
    type: "quantitative",
    scale: { domain, nice: false, ...(axis.log ? { type: "log" } : { zero: false }) },
    axis: { title: axis.label, ...(values ? { values } : { tickCount }), ...labels },
  };
}
