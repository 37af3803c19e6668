import { run } from "../../core/driver.js";
import { checkLength } from "../../core/validate.js";
import { times } from "../../linalg/operator.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { supportOf, type Vector } from "../../linalg/vector.js";
import { HingeLossSet } from "../../sets/hinge-loss.js";
import { marginMatrix, meanHinge } from "../../sets/margins.js";
import { pqnAdmm } from "../../solvers/papers/ashour/pqn-admm.js";
import { minimizeNorm } from "../../tasks/minimize-norm.js";
import type { Problem } from "../sparse-instances.js";
import { type Mailbox, mailFeatures, type SpamSplit } from "./spam.js";

/** §V-B counts a weight above this as a nonzero, and stops after this many iterations. */
const NONZERO = 1e-4;
const ITERATIONS = 100;

export interface SpamIterate {
  /** The nonzero weights, without the bias. */
  words: number;
  /** The mean hinge loss, over ε. */
  lossRatio: number;
  trainingAccuracy: number;
  testAccuracy: number;
}

export interface SpamAdmmParameters {
  split: SpamSplit;
  epsilon: number;
  rho: number;
  /** Where y starts: at zero (the default), or at the ℓ1 solution. */
  start?: "zero" | "l1";
}

const thresholded = (x: Vector): Vector => x.map((weight) => (Math.abs(weight) > NONZERO ? weight : 0));

/** A score of exactly zero is called real mail, as by `predict`. */
function accuracy(margins: SparseMatrix, { spam }: Mailbox, weights: Vector): number {
  return (
    times(margins, weights).filter((margin, i) => margin > 0 || (margin === 0 && !spam[i])).length /
    spam.length
  );
}

const marginsOf = (X: SparseMatrix, spam: readonly boolean[]): SparseMatrix =>
  marginMatrix(
    X,
    Float64Array.from(spam, (isSpam) => (isSpam ? 1 : -1)),
    true,
  );

/** An instance of Ashour's Figs. 2 and 3. An answer is the words' weights, and then the bias. */
export function spamProblem({
  split,
  epsilon,
}: Pick<SpamAdmmParameters, "split" | "epsilon">): Problem<
  { X: SparseMatrix; spam: boolean[]; epsilon: number },
  Vector,
  SpamIterate
> {
  const size = split.vocabulary.length;
  const X = mailFeatures(split.training, size);
  const training = marginsOf(X, split.training.spam);
  const test = marginsOf(mailFeatures(split.test, size), split.test.spam);
  const score = (weights: Vector): SpamIterate => {
    checkLength("weights", weights.length, size + 1, `there are ${size} words and a bias`);
    return {
      words: supportOf(weights.subarray(0, size)).length,
      lossRatio: meanHinge(training, weights) / epsilon,
      trainingAccuracy: accuracy(training, split.training, weights),
      testAccuracy: accuracy(test, split.test, weights),
    };
  };
  return { X, spam: split.training.spam, epsilon, score };
}

/** Algorithm 1 at p = ½ with no finishing step: its last sparse iterate, and the last that met the bound, or failing that, y. */
export function spamAdmmTrial({ split, epsilon, rho, start }: SpamAdmmParameters): {
  x: SpamIterate;
  lastFeasible: SpamIterate;
} {
  const { X, spam, score } = spamProblem({ split, epsilon });
  const set = new HingeLossSet(marginsOf(X, spam), epsilon);
  let lastFeasible: Vector | undefined;
  const { last } = run(
    pqnAdmm(set, { rho, start: start === "l1" ? minimizeNorm([set], { p: 1 }).x : undefined }),
    {
      maxIterations: ITERATIONS,
      tolerance: Number.MIN_VALUE,
      onIteration({ x }) {
        const weights = thresholded(x);
        if (set.contains(weights)) lastFeasible = weights;
      },
    },
  );
  return { x: score(thresholded(last.x)), lastFeasible: score(lastFeasible ?? last.y) };
}
