import { type Budget, drive } from "../../core/driver.js";
import type { Random } from "../../core/random.js";
import type { Complex } from "../../linalg/factor/general-eigen.js";
import { hankelShape } from "../../linalg/hankel.js";
import type { Vector } from "../../linalg/vector.js";
import { modulus, polesOf } from "./pole-cascade.js";
import { fitWeights, isStable, type PoleFit, type Regression, refinePoles } from "./pole-fit.js";
import { realiser } from "./realisation.js";

/** Up to here every order is tried, with all starts. Above, orders grow by a share, and are then bisected. */
const THOROUGH_ORDER = 12;
const ORDER_GROWTH = 1.3;
/** Every start gets a few steps, and the best one the rest. */
const SCREENING_STEPS = 10;
const FINAL_STEPS = 100;
const SCREENING_TOLERANCE = 1e-3;
/** Poles drawn to extend a lower order. More cover the unit disc better, for a linear fit each. */
const NEW_REAL_POLES = 6;
const NEW_PAIRS = 16;
/** Unstable poles are mirrored into the unit circle, and at least this far. */
const STABLE_RADIUS = 0.999;

export interface SearchSettings {
  /** Estimates of the response, whose realisations are starts. */
  readonly guesses: readonly Vector[];
  /** Draws poles to add to the fits of lower orders. Without it the guesses are the only starts. */
  readonly random?: Random;
  /** Admit stable systems only. */
  readonly stable: boolean;
  readonly tolerance: number;
}

function stabilised(poles: readonly Complex[]): Complex[] {
  return poles.map((pole) => {
    const size = modulus(pole);
    const factor = size < 1 ? 1 : Math.min(1 / size, STABLE_RADIUS) / size;
    return { real: factor * pole.real, imaginary: factor * pole.imaginary };
  });
}

function byError(fits: PoleFit[]): PoleFit[] {
  return fits.sort((a, b) => a.error - b.error || 0);
}

export function nextOrder(order: number): number {
  return order < THOROUGH_ORDER ? order + 1 : Math.ceil(ORDER_GROWTH * order);
}

/** Fits systems of given orders to one regression, from several starts each, and remembers the best. */
export class OrderSearch {
  /** The rank of a full Hankel matrix. */
  readonly maxOrder: number;
  private readonly realisers: ((order: number) => Complex[])[];
  private readonly best = new Map<number, PoleFit>();

  constructor(
    private readonly regression: Regression,
    private readonly settings: SearchSettings,
    private readonly budget: Budget,
  ) {
    this.maxOrder = hankelShape(regression.A.columns).rows;
    this.realisers = this.maxOrder > 0 ? settings.guesses.map(realiser) : [];
    this.best.set(0, fitWeights(regression, []));
  }

  private start(poles: readonly Complex[], stable = this.settings.stable): PoleFit {
    return fitWeights(this.regression, stable ? stabilised(poles) : poles);
  }

  private refine(fit: PoleFit, tolerance: number, steps: number, stable = this.settings.stable): PoleFit {
    if (!this.budget.remains()) return fit;
    return drive(refinePoles(this.regression, fit, stable), tolerance, this.budget, steps).last.fit;
  }

  /** The most promising ways to add a real pole to the fit one order below, or a pair to the fit two below. */
  private extensions(order: number, random: Random): PoleFit[] {
    const extend = (added: number, count: number, draw: (share: number) => Complex[]) => {
      const lower = this.best.get(order - added);
      if (!lower) return [];
      const poles = polesOf(lower.sections);
      const fits = Array.from({ length: count }, (_, k) =>
        this.start([...poles, ...draw((k + random.uniform()) / count)]),
      );
      return byError(fits).slice(0, 2);
    };
    return [
      ...extend(1, NEW_REAL_POLES, (share) => [{ real: Math.cos(Math.PI * share), imaginary: 0 }]),
      ...extend(2, NEW_PAIRS, (share) => {
        const [radius, angle] = [random.uniform(0.7, 1), Math.PI * share];
        return [1, -1].map((side) => ({
          real: radius * Math.cos(angle),
          imaginary: side * radius * Math.sin(angle),
        }));
      }),
    ];
  }

  /** The best fit found at `order`. Starts end once one has an error within `enough`; `known` is tried first. */
  fit(order: number, enough = 0, known?: readonly Complex[]): PoleFit {
    const kept = this.best.get(order);
    if (kept) return kept;
    const { random, tolerance } = this.settings;
    const starts = this.realisers.map((realise) => this.start(realise(order)));
    if (random && order <= THOROUGH_ORDER) starts.push(...this.extensions(order, random));
    const screened: PoleFit[] = [];
    for (const start of known ? [this.start(known), ...byError(starts)] : byError(starts)) {
      const fit = this.refine(start, SCREENING_TOLERANCE, SCREENING_STEPS);
      screened.push(fit);
      if (fit.error <= enough) break;
    }
    const fit = this.refine(byError(screened)[0], tolerance, FINAL_STEPS);
    this.best.set(order, fit);
    return fit;
  }

  /** The fit of the lowest order whose error is within `allowed`, if one is found. At that order a stable one is preferred. */
  lowest(allowed: number): PoleFit | undefined {
    let [failed, order] = [-1, 0];
    while (this.fit(order, allowed).error > allowed) {
      if (order === this.maxOrder || !this.budget.remains()) {
        const earlier = [...this.best.values()].filter((fit) => fit.error <= allowed);
        return earlier.sort((a, b) => a.states.rows - b.states.rows)[0];
      }
      [failed, order] = [order, Math.min(nextOrder(order), this.maxOrder)];
    }
    while (order - failed > 1 && this.budget.remains()) {
      const middle = (failed + order) >> 1;
      if (this.fit(middle, allowed).error <= allowed) order = middle;
      else failed = middle;
    }
    const fit = this.fit(order);
    const poles = polesOf(fit.sections);
    if (isStable(poles)) return fit;
    const stable = this.refine(this.start(poles, true), this.settings.tolerance, FINAL_STEPS, true);
    return stable.error <= allowed ? stable : fit;
  }
}
