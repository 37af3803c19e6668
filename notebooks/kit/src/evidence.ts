/** The rules that turn trials into verdicts. Alike claims are judged by one rule, fixed before any result is seen. */
import type { FrameLike } from "quasinorm";
import type { Numbers as List } from "./figures/types.js";
import { withoutFrames } from "./frames.js";

type Numbers = List | FrameLike;

/** A difference counts once it exceeds this many standard errors. */
const STANDARD_ERRORS = 2;
/** What "much", "far" and "significantly" ask for. */
const LARGE_FACTOR = 2;

export interface Estimate {
  readonly mean: number;
  /** The sample standard deviation; 0 for a single trial. */
  readonly deviation: number;
  /** The standard error of the mean. */
  readonly error: number;
}

/** The mean of some trials, and how far to trust it. */
export function estimate(values: Numbers): Estimate {
  const all = Array.from(withoutFrames<List>(values), Number);
  if (all.length === 0) throw new RangeError("estimate: values is empty");
  const bad = all.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new RangeError(`estimate: value ${bad} is ${all[bad]}`);
  const mean = all.reduce((sum, value) => sum + value) / all.length;
  const squares = all.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const deviation = Math.sqrt(squares / Math.max(1, all.length - 1));
  return { mean, deviation, error: deviation / Math.sqrt(all.length) };
}

export interface Comparison {
  /** The mean of first − second, and its standard error. */
  readonly difference: number;
  readonly error: number;
  /** The first mean over the second. */
  readonly ratio: number;
  /** The first is lower, or higher, by more than two standard errors. */
  readonly lower: boolean;
  readonly higher: boolean;
  /** The first is lower, and at most half of the second. */
  readonly muchLower: boolean;
  /** The bands of one standard deviation overlap, so one trial of either could pass for the other's. */
  readonly alike: boolean;
}

/** Compares two methods, trial by trial on the same instances unless `paired` is false. */
export function compare(ours: Numbers, theirs: Numbers, { paired = true } = {}): Comparison {
  const [first, second] = withoutFrames<List[]>([ours, theirs]);
  if (paired && first.length !== second.length) {
    throw new RangeError(`compare: ${first.length} trials cannot be paired with ${second.length}`);
  }
  const [a, b] = [estimate(first), estimate(second)];
  const difference = a.mean - b.mean;
  const error = paired
    ? estimate(Array.from(first, (value, i) => value - second[i])).error
    : Math.hypot(a.error, b.error);
  const lower = difference < -STANDARD_ERRORS * error;
  return {
    difference,
    error,
    ratio: a.mean / b.mean,
    lower,
    higher: difference > STANDARD_ERRORS * error,
    muchLower: lower && LARGE_FACTOR * a.mean <= b.mean,
    alike: Math.abs(difference) <= a.deviation + b.deviation,
  };
}

/** A curve falls if its end is lower than its start and no step is higher, and rises likewise. Each point is a list of trials. */
export function trend(points: readonly Numbers[], { paired = true } = {}): "falls" | "rises" | "neither" {
  if (points.length < 2) throw new RangeError("trend: needs at least two points");
  const steps = points.slice(1).map((point, i) => compare(point, points[i], { paired }));
  const overall = compare(points[points.length - 1], points[0], { paired });
  if (overall.lower && !steps.some((step) => step.higher)) return "falls";
  return overall.higher && !steps.some((step) => step.lower) ? "rises" : "neither";
}

export interface PublishedValue {
  readonly value: number;
  /** How many trials the paper averaged; 1 by default. */
  readonly trials?: number;
  /** Half a unit of the last digit printed; 0 by default. */
  readonly rounding?: number;
}

/** Whether our trials could have given the paper's number: within two standard errors, its sample's and ours together. */
export function agrees(values: Numbers, { value, trials = 1, rounding = 0 }: PublishedValue): boolean {
  const { mean, deviation, error } = estimate(values);
  return (
    Math.abs(mean - value) <= STANDARD_ERRORS * Math.hypot(error, deviation / Math.sqrt(trials)) + rounding
  );
}

/** Whether the mean is at least `level`, or short of it by no more than two standard errors. */
export function reaches(values: Numbers, level: number): boolean {
  const { mean, error } = estimate(values);
  return mean + STANDARD_ERRORS * error >= level;
}

/**
 * The `holds` and `reading` of a claim, from its outcome under each reading. `chosen` must be settled before those
 * outcomes are seen: by the paper's text, or on tuning instances.
 */
export function underReadings(
  outcomes: Readonly<Record<string, boolean>>,
  chosen: string,
): { holds: boolean; reading?: string } {
  const names = Object.keys(outcomes);
  if (!names.includes(chosen))
    throw new RangeError(`underReadings: "${chosen}" is not one of: ${names.join("; ")}`);
  const unclear = names.find((name) => typeof outcomes[name] !== "boolean");
  if (unclear !== undefined)
    throw new TypeError(`underReadings: the outcome of "${unclear}" must be true or false`);
  if (names.every((name) => outcomes[name])) return { holds: true };
  if (outcomes[chosen]) return { holds: true, reading: chosen };
  const tried = names.map((name) =>
    outcomes[name] ? `${name} (it holds there, but that reading was not the one chosen)` : name,
  );
  return { holds: false, reading: tried.join("; ") };
}
