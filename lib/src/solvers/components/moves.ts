/** Changes of the supports that are likely to raise the adjusted variance. */
import type { Vector } from "../../linalg/vector.js";
import { largestIndices } from "../../numeric/select.js";
import { type Survey, unit } from "./adjusted-variance.js";
import type { Loading } from "./submatrices.js";

/** Single exchanges are drawn from this many of each component's weakest loadings, and as many outsiders. */
const CANDIDATES = 3;
/** The estimates are rough, so this many single exchanges are tried before a point counts as a local solution. */
const TRIED = 6;

export interface Allowance {
  /** The most nonzeros in each component. */
  readonly counts: readonly number[];
  /** Whether only their sum binds. */
  readonly isShared: boolean;
}

/** One loading set to a new weight, which is 0 to drop it. */
interface Change {
  readonly component: number;
  readonly column: number;
  readonly weight: number;
  /** An estimate. */
  readonly gain: number;
}

const byGain = (a: { gain: number }, b: { gain: number }): number => b.gain - a.gain;

/** Each estimate takes the variance for a quadratic form in the plane of the component and the column. */
function changesOf(survey: Survey, component: number, unexplained: Vector, wanted: number) {
  const { support, weights } = survey.loadings[component];
  const [slope, variance] = [survey.slopes[component], survey.variances[component]];
  const own = survey.covariances[component];
  // In units of the component's variance, so that no square overflows.
  const shortfall = (j: number): number =>
    1 - Math.max(0, unexplained[j]) / variance - (own[j] / variance) ** 2;
  const gains = new Float64Array(slope.length);
  for (let j = 0; j < gains.length; j++) {
    const [half, pull] = [shortfall(j) / 2, slope[j] / variance];
    gains[j] = pull === 0 ? 0 : Math.sqrt(half * half + pull * pull) - half;
  }
  for (const j of support) gains[j] = 0;
  const added = Array.from(largestIndices(gains, wanted), (column): Change => {
    const weight = (gains[column] * variance) / slope[column];
    return { component, column, weight: Math.max(-1, Math.min(1, weight)), gain: gains[column] * variance };
  });
  const dropped = support.map((column, i): Change => {
    const share = weights[i] ** 2;
    const gain = (-variance * share * Math.max(0, shortfall(column))) / (1 - share);
    return { component, column, weight: 0, gain };
  });
  // The largest loading stays, so that no component is left empty.
  dropped.splice(largestIndices(weights.map(Math.abs), 1)[0], 1);
  return { added, dropped: dropped.sort(byGain) };
}

function changed(loadings: readonly Loading[], changes: readonly Change[]): Loading[] {
  return loadings.map((loading, c) => {
    const own = changes.filter(({ component }) => component === c);
    if (own.length === 0) return loading;
    const entries = new Map(loading.support.map((j, i) => [j, loading.weights[i]]));
    for (const { column, weight } of own) {
      if (weight === 0) entries.delete(column);
      else entries.set(column, weight);
    }
    return unit({ support: [...entries.keys()], weights: Float64Array.from(entries.values()) });
  });
}

/** Two neighbours explain more together if the one with more variance comes first. */
function* reorderings({ loadings, variances, combinations }: Survey, { counts, isShared }: Allowance) {
  for (let c = 1; c < loadings.length; c++) {
    const ifFirst = variances[c] + combinations[c][c - 1] ** 2 * variances[c - 1];
    if (ifFirst > variances[c - 1] && (isShared || counts[c] === counts[c - 1]))
      yield loadings.toSpliced(c - 1, 2, loadings[c], loadings[c - 1]);
  }
}

/** The point's neighbours, the most promising first. @param variances Those of the columns. */
export function* moves(survey: Survey, allowance: Allowance, variances: Vector): Generator<Loading[]> {
  yield* reorderings(survey, allowance);
  const { loadings, covariances } = survey;
  const unexplained = variances.slice();
  for (const [c, own] of covariances.entries())
    for (let j = 0; j < own.length; j++) unexplained[j] -= own[j] * (own[j] / survey.variances[c]);
  const all = loadings.map(({ support }, c) => ({
    ...changesOf(survey, c, unexplained, Math.max(CANDIDATES, support.length)),
    spare: allowance.counts[c] - support.length,
  }));
  const pools = allowance.isShared ? [all] : all.map((own) => [own]);

  const filling: Change[] = [];
  const gainful: { changes: Change[]; gain: number }[] = [];
  const singles: typeof gainful = [];
  const exchange = (a: Change, b: Change) => ({ changes: [a, b], gain: a.gain + b.gain });
  for (const pool of pools) {
    const ranked = (kind: "added" | "dropped", most?: number): Change[] =>
      pool.flatMap((own) => own[kind].slice(0, most)).sort(byGain);
    const [added, dropped] = [ranked("added"), ranked("dropped")];
    const spare = pool.reduce((count, own) => count + own.spare, 0);
    filling.push(...added.slice(0, spare));
    for (let i = 0; i < Math.min(added.length, dropped.length) && added[i].gain + dropped[i].gain > 0; i++)
      gainful.push(exchange(added[i], dropped[i]));
    const weakest = ranked("dropped", CANDIDATES).slice(0, TRIED);
    for (const outsider of ranked("added", CANDIDATES).slice(0, TRIED))
      for (const weak of weakest) singles.push(exchange(outsider, weak));
  }
  if (filling.length > 0) yield changed(loadings, filling);
  gainful.sort(byGain);
  for (let count = gainful.length; count > 1; count >>= 1)
    yield changed(
      loadings,
      gainful.slice(0, count).flatMap(({ changes }) => changes),
    );
  for (const { changes } of singles.sort(byGain).slice(0, TRIED)) yield changed(loadings, changes);
}
