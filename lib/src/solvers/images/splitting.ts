/** ADMM for an image problem: shrink the prior's sizes, clip the pixels, then move the image. */
import { maxAbs, scale, type Vector } from "../../linalg/vector.js";
import { tightFrameOf } from "../../sets/tight-frame.js";
import { identity } from "../../transforms/algebra.js";
import type { ImageStep } from "./image-step.js";
import { IterativeStep } from "./iterative-step.js";
import { type DiagonalForm, sizesIn } from "./prior.js";
import { clip, hasBounds, type ImageProblem } from "./problem.js";
import { ProjectedStep } from "./projected-step.js";
import { Shrinkage } from "./shrinkage.js";
import { SpectralStep } from "./spectral-step.js";
import { spectrumIn } from "./spectrum.js";
import { ProxSplit, type Split } from "./split.js";

/** Bounds that hardly bind should hardly drag on the image. Those that press harder than the prior need a stiff coupling. */
const BOX_WEIGHT = { slack: 0.2, stiff: 5 };

/** Of the prior's sizes, the data and the bounds. At a solution Dᵀq + Aᵀy + s = 0. */
export interface Multipliers {
  readonly q: Vector;
  readonly y: Vector;
  readonly s?: Vector;
}

/** The most exact step that A allows. */
function plan(problem: ImageProblem): [DiagonalForm, (splits: Split[]) => ImageStep] {
  const { A, b, prior } = problem;
  for (const formOf of [prior.cosineForm, prior.fourierForm]) {
    const form = formOf();
    const spectrum = spectrumIn(form.basis, A, b);
    if (spectrum) return [form, (splits) => new SpectralStep(problem, form, spectrum, splits)];
  }
  const frame = tightFrameOf(A);
  const form = frame ? prior.plainForm() : prior.cosineForm();
  if (frame) return [form, (splits) => new ProjectedStep(problem, form, frame.gain ** 2, splits)];
  return [form, (splits) => new IterativeStep(problem, form, splits)];
}

export class ImageSplitting {
  readonly x: Vector;
  readonly shrinkage = new Shrinkage();
  private readonly free: readonly number[];
  private readonly edges: Split;
  private readonly box: Split | undefined;
  private readonly newImageStep: () => ImageStep;
  private imageStep: ImageStep;

  constructor(problem: ImageProblem) {
    const n = problem.A.columns;
    const [form, start] = plan(problem);
    this.x = new Float64Array(n);
    this.free = form.free;
    this.edges = this.shrinkage.splitOf(form);
    if (hasBounds(problem))
      this.box = new ProxSplit(identity(n), BOX_WEIGHT.slack, (input, z) => clip(problem, input, z));
    const splits = this.box ? [this.edges, this.box] : [this.edges];
    this.newImageStep = () => start(splits);
    this.imageStep = this.newImageStep();
  }

  /** Whether the image step has found the least residual, and so has refused a bound below it. */
  get knowsRange(): boolean {
    return !(this.imageStep instanceof IterativeStep);
  }

  private get splits(): Split[] {
    return [this.edges, this.box, this.imageStep.split].filter((split) => split !== undefined);
  }

  moveTo(x: Vector): void {
    this.x.set(x);
    for (const split of this.splits) split.moveTo(x);
  }

  /** Copies of all that the next step reads, in units that no threshold or weight changes. */
  state(): Vector[] {
    const { threshold } = this.shrinkage;
    const ofSplit = (split: Split): Vector[] => [
      split.z.slice(),
      split.multiplier().map((entry) => entry / threshold),
    ];
    return [this.x.slice(), ...this.splits.flatMap(ofSplit)];
  }

  resume([x, ...rest]: readonly Vector[]): void {
    this.x.set(x);
    for (const [k, split] of this.splits.entries())
      split.resume(rest[2 * k], rest[2 * k + 1], this.shrinkage.threshold);
  }

  /** Adapts the couplings to the run so far. @param slow Whether a dearer step would now pay. */
  retune(slow: boolean): void {
    const { box } = this;
    if (slow && box && box.weight < BOX_WEIGHT.stiff && maxAbs(box.multiplier()) > this.shrinkage.threshold) {
      box.reweigh(BOX_WEIGHT.stiff);
      this.imageStep = this.newImageStep();
      this.imageStep.split?.moveTo(this.x);
    } else this.imageStep.retune?.(slow);
  }

  /** One iteration, which leaves the threshold at `next`. A relaxation above 1 is faster on a convex problem. */
  step(next: number, relaxation: number): void {
    for (const split of this.splits) split.advance(this.x, relaxation, next / this.shrinkage.threshold);
    this.shrinkage.threshold = next;
    this.imageStep.solve(this.x);
  }

  /** The sizes after shrinking, with their exact zeros. */
  sizes(): Vector {
    const z = this.edges.z.slice();
    for (const k of this.free) z[k] = 0;
    return sizesIn(z, this.x.length);
  }

  multipliers(): Multipliers {
    const [q, y, s] = [this.edges.multiplier(), this.imageStep.multiplier(this.x), this.box?.multiplier()];
    for (const each of [q, y, s]) if (each) scale(1 / this.shrinkage.threshold, each);
    return { q, y, s };
  }
}
