import { naikalPca } from "../../baselines/naikal.js";
import { run } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { toDense, toMatrix } from "../../linalg/input.js";
import { times } from "../../linalg/operator.js";
import { addScaled, distance, dot, maxAbs, supportOf } from "../../linalg/vector.js";
import { Covariance } from "../../solvers/components/covariance.js";
import { sparsePca } from "../../tasks/sparse-pca.js";
import type { Problem } from "../sparse-instances.js";

export interface FeatureParameters {
  /** For each class, its images as rows. */
  classes: number[][][];
  /** How many images of each class to train on; the rest are held out. */
  training: number;
  components: number;
  method: "all" | "random" | "naikal" | "lp";
  /** The count for "random"; ρ over the largest variance for "naikal"; the bound for "lp". */
  level: number;
  p?: number;
}

export interface FeatureResult {
  /** For each class, the features selected. */
  selected: number[][];
  perClass: number;
  /** The size of the union over the classes, which is what the classifier sees. */
  union: number;
  /** The share of the held-out images whose nearest training image is of their class. */
  recognition: number;
  converged: boolean;
}

/** Naikal's zeros are approximate: a loading below this share of the largest counts as one. */
const NEGLIGIBLE = 0.01;

const unionOf = (lists: number[][]): number[] => [...new Set(lists.flat())].sort((i, j) => i - j);

function naikalSupports(X: DenseMatrix, { components, level }: FeatureParameters) {
  const varying = supportOf(new Covariance(X, false).variances);
  const covariance = new Covariance(X.selectColumns(varying), false);
  const sigma = DenseMatrix.identity(varying.length);
  for (let j = 0; j < sigma.rows; j++) covariance.apply(sigma.row(j).slice(), sigma.row(j));
  const rho = level * maxAbs(covariance.variances);
  const supports: number[][] = [];
  let converged = true;
  for (let c = 0; c < components; c++) {
    const {
      last: { x },
      status,
    } = run(naikalPca(sigma, { rho }), { maxIterations: 100 });
    converged &&= status === "converged";
    supports.push(supportOf(x, NEGLIGIBLE * maxAbs(x)).map((j) => varying[j]));
    const variance = dot(x, times(sigma, x));
    for (let j = 0; j < sigma.rows; j++) addScaled(-variance * x[j], x, sigma.row(j));
  }
  return { supports, converged };
}

function select(X: DenseMatrix, parameters: FeatureParameters, random: Random) {
  const { method, level, components, p = 0.5 } = parameters;
  if (method === "naikal") return naikalSupports(X, parameters);
  if (method === "lp") {
    const { supports, status } = sparsePca(X, { p, components, bound: level });
    return { supports, converged: status === "converged" };
  }
  const varying = supportOf(new Covariance(X, false).variances);
  if (method === "all")
    return { supports: [Array.from({ length: X.columns }, (_, j) => j)], converged: true };
  const drawn = random.sample(varying.length, Math.min(level, varying.length));
  return { supports: [Array.from(drawn, (k) => varying[k])], converged: true };
}

function recognitionRate(train: DenseMatrix[], test: DenseMatrix[]): number {
  const nearest = (image: Float64Array, known: DenseMatrix): number => {
    let least = Infinity;
    for (let i = 0; i < known.rows; i++) least = Math.min(least, distance(image, known.row(i)));
    return least;
  };
  let [right, total] = [0, 0];
  for (const [label, images] of test.entries()) {
    for (let i = 0; i < images.rows; i++, total++) {
      const distances = train.map((known) => nearest(images.row(i), known));
      if (distances.indexOf(Math.min(...distances)) === label) right++;
    }
  }
  return right / total;
}

/** An instance of Das Gupta and Kumar's Fig. 8: each class's training images. An answer is each class's features. */
export function featureProblem(
  parameters: Pick<FeatureParameters, "classes" | "training">,
  seed: number,
): Problem<{ training: DenseMatrix[]; random: Random }, number[][], Omit<FeatureResult, "converged">> {
  const random = new Random(seed);
  const splits = parameters.classes.map((images) => {
    const [X, order] = [toDense(toMatrix("classes", images)), random.permutation(images.length)];
    return [order.subarray(0, parameters.training), order.subarray(parameters.training)].map((rows) =>
      X.selectRows(rows),
    );
  });
  const score = (selected: number[][]): Omit<FeatureResult, "converged"> => {
    const union = unionOf(selected);
    const [train, test] = [0, 1].map((part) => splits.map((split) => split[part].selectColumns(union)));
    return {
      selected,
      perClass: selected.flat().length / selected.length,
      union: union.length,
      recognition: recognitionRate(train, test),
    };
  };
  return { training: splits.map(([train]) => train), random, score };
}

/** Das Gupta and Kumar, §4.4: select features class by class, and recognise held-out images by them. */
export function informativeFeaturesTrial(parameters: FeatureParameters, seed: number): FeatureResult {
  const { training, random, score } = featureProblem(parameters, seed);
  const fits = training.map((images) => select(images, parameters, random));
  return {
    ...score(fits.map(({ supports }) => unionOf(supports))),
    converged: fits.every((fit) => fit.converged),
  };
}
