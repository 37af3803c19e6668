/** Each task at its usual size and on ten times the data. Every run has a process of its own, for its peak memory. */
import { execFileSync } from "node:child_process";
import { loadPhoto } from "@quasinorm/kit";
import {
  classify,
  complete,
  DenseMatrix,
  deblur,
  denoise,
  fit,
  identify,
  impute,
  inpaint,
  losses,
  minimizeLoss,
  minimizeNorm,
  projectLpBall,
  Random,
  reconstruct,
  recover,
  SparseMatrix,
  sets,
  sparsePca,
} from "quasinorm";
import { gaussianInstance, imageProblem, sheppLogan } from "quasinorm/experiments";
import { dot, multiply, norm, times } from "quasinorm/linalg";
import { correlatedTable } from "../correlated-table.js";
import { timed } from "../report.js";

const REPEAT_SECONDS = 2;

const random = new Random(1);
const gaussian = (rows: number, columns: number): DenseMatrix =>
  new DenseMatrix(rows, columns, random.normals(rows * columns));
const side = (length: number, factor: number): number => Math.round(length * Math.sqrt(factor));

const photograph = (size: number): DenseMatrix => {
  const whole = loadPhoto("camera", { size: 512 });
  const corner = (512 - size) >> 1;
  return DenseMatrix.from(size, size, (i, j) => whole.get(corner + i, corner + j));
};

function record(samples: number): Record<"u" | "y" | "noise", Float64Array> {
  const [u, noise] = [random.normals(samples), random.normals(samples, 0.1)];
  const h = Array.from({ length: 40 }, (_, k) => 0.8 ** k * Math.cos(k) + 0.5 ** k);
  return {
    u,
    noise,
    y: noise.map((error, t) => h.reduce((sum, tap, k) => sum + tap * (u[t - k] ?? 0), error)),
  };
}

function fitting(rows: number, columns: number, classes: number): () => object {
  const { X, y } = correlatedTable(rows, columns, classes);
  return () => fit(X, y);
}

/** Of rank 5, with noise. */
function withGaps(rows: number, columns: number, known: number): DenseMatrix {
  const { data } = multiply(gaussian(rows, 5), gaussian(5, columns));
  const seen = data.map((entry) => (random.uniform() < known ? entry + random.normal() : Number.NaN));
  return new DenseMatrix(rows, columns, seen);
}

/** Each takes how many times the usual data to make, and returns the work to time. */
const TASKS: Record<string, (factor: number) => () => object> = {
  "recover, 256 × 1024 with 50 nonzeros (all three grow)": (factor) => {
    const { A, b, noiseNorm } = gaussianInstance(
      { rows: side(256, factor), columns: side(1024, factor), nonzeros: side(50, factor), sigma: 0.1 },
      random,
    );
    return () => recover(A, b, { epsilon: noiseNorm });
  },
  "cross-validation, 1000 × 200 (rows)": (factor) => {
    const { A, b } = gaussianInstance({ rows: 1000 * factor, columns: 200, nonzeros: 10, sigma: 1 }, random);
    return () => recover(A, b, { lambda: "auto", intercept: true, standardize: true });
  },
  "fit, regression, 1000 × 100 (rows)": (factor) => fitting(1000 * factor, 100, 0),
  "fit, 3 classes, 1000 × 100 (rows)": (factor) => fitting(1000 * factor, 100, 3),
  "fit, 2 classes, 200 × 1000 (columns)": (factor) => fitting(200, 1000 * factor, 2),
  "nonzeros, 10 of 500 × 1000 (columns)": (factor) => {
    const { X, y } = correlatedTable(500, 1000 * factor, 0);
    return () => recover(X, y, { nonzeros: 10, intercept: true });
  },
  "logistic at p = ½, 5000 × 100 (rows)": (factor) => {
    const { X, y } = correlatedTable(5000 * factor, 100, 2);
    return () => minimizeLoss(losses.logistic(X, y), { lambda: 0.005 * X.rows });
  },
  "classify, 20,000 × 50 dense (rows)": (factor) => {
    const { X, y } = correlatedTable(20_000 * factor, 50, 2);
    return () => classify(X, y, { epsilon: 0.5 });
  },
  "classify, 2000 × 2000 sparse (rows)": (factor) => {
    const rows = 2000 * factor;
    const words = Array.from({ length: rows }, () => [
      ...new Set(Array.from({ length: 100 }, () => Math.floor(2000 * random.uniform() ** 3))),
    ]);
    const [rowIndices, columnIndices] = [words.flatMap((list, i) => list.map(() => i)), words.flat()];
    const X = SparseMatrix.fromTriplets({
      rows,
      columns: 2000,
      rowIndices,
      columnIndices,
      values: columnIndices.map(() => 1),
    });
    const y = Array.from(
      times(
        X,
        Float64Array.from({ length: 2000 }, (_, j) => (j < 30 ? (-1) ** j : 0)),
      ),
      (score) => score + 0.5 * random.normal() > 0,
    );
    return () => classify<boolean>(X, y, { epsilon: 0.4 });
  },
  "complete, 1000 × 1000 of rank 10, 100 entries a row (both sides)": (factor) => {
    const size = 1000 * factor;
    const [left, right] = [gaussian(size, 10), gaussian(size, 10)];
    const rowIndices = Int32Array.from({ length: 100 * size }, (_, k) => Math.floor(k / 100));
    const columnIndices = new Int32Array(100 * size);
    for (let i = 0; i < size; i++) columnIndices.set(random.sample(size, 100), 100 * i);
    const noise = random.normals(100 * size, 0.1);
    const values = noise.map((error, k) => error + dot(left.row(rowIndices[k]), right.row(columnIndices[k])));
    return () =>
      complete({ rows: size, columns: size, rowIndices, columnIndices, values }, { epsilon: norm(noise) });
  },
  "identify, 1000 samples": (factor) => {
    const { u, y, noise } = record(1000 * factor);
    return () => identify(u, y, { epsilon: norm(noise) });
  },
  "denoise, 512 × 512 (pixels)": (factor) => {
    const image = sheppLogan(side(512, factor));
    for (let k = 0; k < image.data.length; k++) image.data[k] += 0.1 * random.normal();
    return () => denoise(image);
  },
  'identify with epsilon "auto", 1000 samples': (factor) => {
    const { u, y } = record(1000 * factor);
    return () => identify(u, y, { epsilon: "auto" });
  },
  "impute, 1000 × 20 with a fifth missing (rows)": (factor) => {
    const M = withGaps(1000 * factor, 20, 0.8);
    return () => impute(M);
  },
  "impute, 1000 × 300 with a tenth known (rows)": (factor) => {
    const M = withGaps(1000 * factor, 300, 0.1);
    return () => impute(M);
  },
  "reconstruct, 128 × 128 phantom from a fifth of a scrambled DCT (pixels)": (factor) => {
    const scene = sheppLogan(side(128, factor));
    const { A, b } = imageProblem({ scene, measurement: "dct", amount: 0.2 }, 1);
    return () => reconstruct(A, b, { rows: scene.rows });
  },
  "deblur, 160 × 160 photograph (pixels)": (factor) => {
    const scene = photograph(side(160, factor));
    const { b } = imageProblem({ scene, measurement: "blur", amount: 1.5, noise: 2 }, 1);
    return () => deblur(new DenseMatrix(scene.rows, scene.columns, b), 1.5);
  },
  "inpaint, 160 × 160 photograph with half missing (pixels)": (factor) => {
    const { rows, columns, data } = photograph(side(160, factor));
    const holed = data.map((pixel) => (random.uniform() < 0.5 ? Number.NaN : pixel));
    return () => inpaint(new DenseMatrix(rows, columns, holed));
  },
  "sparsePca, 500 × 500, 3 components (columns)": (factor) => {
    const X = multiply(gaussian(500, 5), gaussian(5, 500 * factor));
    for (let k = 0; k < X.data.length; k++) X.data[k] += random.normal();
    return () => sparsePca(X, { components: 3, nonzeros: 20 });
  },
  "minimizeNorm, p = 4/3, a box, a ball and a half-space in 10⁴ dimensions": (factor) => {
    const n = 10_000 * factor;
    const [center, a] = [random.normals(n), random.normals(n)];
    const family = [
      sets.box(-1.5, 1.5, n),
      sets.ball(center, 0.5 * Math.sqrt(n)),
      sets.halfspace(a, -0.1 * n),
    ];
    return () => minimizeNorm(family, { p: 4 / 3 });
  },
  "projectLpBall, 10⁵ entries": (factor) => {
    const v = random.normals(100_000 * factor);
    return () => projectLpBall(v, { bound: 0.25 * v.length });
  },
};

function measure(name: string, factor: number): string {
  const work = TASKS[name](factor);
  const first = timed(work);
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  // A short run is mostly compilation the first few times.
  let { seconds } = first;
  for (let spent = seconds; spent < REPEAT_SECONDS; spent += seconds)
    seconds = Math.min(seconds, timed(work).seconds);
  const { status = "converged" } = first.value as { status?: string };
  return JSON.stringify({ seconds, peak, status });
}

const [wanted = "", factor] = process.argv.slice(2);
if (factor) console.log(measure(wanted, Number(factor)));
else {
  for (const name of Object.keys(TASKS).filter((each) => each.includes(wanted))) {
    const [usual, large] = ["1", "10"].map((each) =>
      JSON.parse(execFileSync(process.execPath, [process.argv[1], name, each], { encoding: "utf8" })),
    );
    const show = ({ seconds, peak, status }: typeof usual): string =>
      `${seconds.toPrecision(3)} s, ${peak} MiB, ${status}`;
    console.log(
      `${name}: ${show(usual)}; tenfold: ${show(large)}; ${(large.seconds / usual.seconds).toPrecision(3)} times as long`,
    );
  }
}
