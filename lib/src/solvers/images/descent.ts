/** Runs the splitting on ℓ1, or on ever newer tangents of ℓp, until a finished image earns its certificate. */
import { type CertifiedFit, passes } from "../../core/certificate.js";
import type { Vector } from "../../linalg/vector.js";
import { RunningAverage } from "./average.js";
import { balanced, type Shortfall, shortfallOf, type Tangent, tangentOf } from "./certificate.js";
import { descendOnFace } from "./face.js";
import { Effort, type Finished, feasibleNear } from "./finish.js";
import type { ImageRun } from "./run.js";
import type { Multipliers } from "./splitting.js";

/** Over-relaxation saves about half of the steps on a convex problem. */
export const RELAXATION = 1.7;
/** The steps between two tangents. */
const ROUND = 10;
/** After this many steps, a dearer step pays. */
const SLOW = 200;
/** A run of more steps than this is given up once three times as many have not halved its shortfall. */
const PATIENCE = 1500;
/** The threshold over the mean size. On tangents a high one keeps the zeros changing, and a very low one freezes the image. */
const THRESHOLD = { convex: { first: 1, least: 0 }, onTangents: { first: 0.25, least: 0.02 } };
/** A mean is taken over this share of the steps so far. */
const EPOCH = 0.25;
/** The least-squares steps that a try at exact zeros may take. */
const FLAT_STEPS = 300;

export const NOT_FEASIBLE = "no image was found that meets every constraint";

/** The flat image if it does as well, since only that has exact zeros. */
function finish(run: ImageRun, multipliers: Multipliers, goal: number, tangent?: Tangent): CertifiedFit {
  const { problem, splitting, budget } = run;
  const judged = ({ x, feasible }: Finished): CertifiedFit => {
    const { primal, dual } = shortfallOf(problem, x, multipliers, tangent);
    const optimality = Math.min(1, Math.max(0, primal + dual));
    const certificate = { optimality, convex: !tangent, fault: feasible ? undefined : NOT_FEASIBLE };
    return { x, finished: feasible && optimality <= goal, certificate };
  };
  const face = problem.prior.flatImages(splitting.sizes());
  if (problem.epsilon > 0 || face.columns < problem.A.rows) {
    const flat = judged(feasibleNear(problem, splitting.x, new Effort(FLAT_STEPS, budget), face));
    if (flat.finished) return flat;
  }
  return judged(feasibleNear(problem, splitting.x, new Effort(100 + budget.iterations, budget)));
}

/** An exact fit is as a rule alone on its face, so that is tried at once. Moves along a face wait until the splitting is slow. */
function tryFace(
  { problem, splitting, budget }: ImageRun,
  sizes: Vector,
  p: number,
  goal: number,
  steps: number,
): CertifiedFit | undefined {
  const { A, epsilon, prior } = problem;
  const regions = prior.flatImages(sizes).columns;
  const moves = steps > SLOW && regions <= prior.fewSizes ? Math.round(steps / ROUND) : 0;
  if (moves === 0 && (epsilon > 0 || regions > A.rows)) return undefined;
  return descendOnFace(
    problem,
    { x: splitting.x, sizes },
    { p, goal, moves },
    new Effort(FLAT_STEPS + steps, budget),
  );
}

function isNearer({ certificate: first }: CertifiedFit, { certificate: second }: CertifiedFit): boolean {
  return second.fault !== undefined || first.optimality < second.optimality;
}

function givenUp({ x, certificate }: CertifiedFit): CertifiedFit {
  if (passes(certificate)) return { x, finished: true, certificate };
  const stall = `further steps no longer help: optimality stays at ${certificate.optimality.toPrecision(2)}`;
  return { x, finished: true, certificate: { ...certificate, fault: certificate.fault ?? stall } };
}

/** A higher threshold settles the multipliers sooner, and a lower one the image. */
function balancing({ primal, dual }: Shortfall): number {
  return Math.min(1.5, Math.max(1 / 1.5, (dual / primal / 2) ** 0.25 || 1));
}

export function descend(run: ImageRun, p: number, goal: number): CertifiedFit {
  const { problem, splitting } = run;
  const mean = run.meanSize();
  const tangent = p < 1 ? tangentOf(p, mean) : undefined;
  const { first, least } = tangent ? THRESHOLD.onTangents : THRESHOLD.convex;
  let threshold = first * mean;
  let trigger = goal;
  let onFace: CertifiedFit | undefined;
  let progress = { steps: 0, shortfall: Infinity };
  const average = new RunningAverage(splitting);
  splitting.shrinkage.p = 1;
  for (let steps = ROUND, due = 0, faceDue = 0; ; steps += ROUND) {
    if (tangent) {
      const sizes = splitting.sizes();
      splitting.shrinkage.weights = tangent.weightsAt(sizes);
      if (steps > faceDue) {
        faceDue = 2 * steps + 100;
        onFace = tryFace(run, sizes, p, goal, steps) ?? onFace;
        if (onFace && onFace.certificate.optimality <= goal) return onFace;
      }
    }
    const goesOn = run.advance(1, threshold, RELAXATION) && run.advance(ROUND - 1, threshold, RELAXATION);
    if (steps > SLOW) average.add();
    if (goesOn && steps < due) continue;
    due = 1.05 * steps + 2 * ROUND;
    const multipliers = balanced(problem, splitting.multipliers());
    const parts = shortfallOf(problem, splitting.x, multipliers, tangent);
    const shortfall = parts.primal + parts.dual;
    run.optimality = Math.min(1, shortfall);
    if (shortfall < progress.shortfall / 2) progress = { steps, shortfall };
    const stalled = steps > Math.max(PATIENCE, 3 * progress.steps);
    if (!goesOn || stalled || shortfall <= trigger) {
      const fit = finish(run, multipliers, goal, tangent);
      if (fit.finished || !goesOn) return fit;
      if (stalled) return givenUp(onFace && isNearer(onFace, fit) ? onFace : fit);
      trigger = 0.7 * shortfall;
    }
    if (ROUND * average.count > EPOCH * steps)
      average.restart(() => {
        run.advance(1, threshold, RELAXATION);
        const { primal, dual } = shortfallOf(
          problem,
          splitting.x,
          balanced(problem, splitting.multipliers()),
          tangent,
        );
        return primal + dual < shortfall;
      });
    splitting.retune(steps > SLOW && shortfall > 2 * goal);
    threshold = Math.max(threshold * balancing(parts), least * mean);
  }
}
