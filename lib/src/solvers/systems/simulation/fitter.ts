/** The best model of one order: several starts, then other dead times and beginnings, then growth. */
import { type Budget, drive, type Iterate, type Iterates } from "../../../core/driver.js";
import type { Random } from "../../../core/random.js";
import type { Vector } from "../../../linalg/vector.js";
import { longestDelay } from "./dead-time.js";
import { better, criterionOf } from "./evidence.js";
import type { Modes } from "./modes.js";
import { fitOutputs, type OutputFit, stableRadius } from "./output-fit.js";
import { refineModes } from "./refine.js";
import { otherDelays, type Signals, type Structure, samplesOf } from "./structure.js";

export interface Settings {
  readonly budget: Budget;
  readonly random: Random;
  /** Admit stable systems only. */
  readonly stable: boolean;
  /** What `onIteration` shows of a fit. */
  show(fit: OutputFit): Vector;
  /** One more start for an order. */
  hint?(order: number): Modes | undefined;
}

export interface Effort {
  /** On the share by which a step lowers the squared error. */
  readonly tolerance: number;
  readonly steps: number;
}

/** Every start gets a few steps, and the best one more. */
const SCREENING: Effort = { tolerance: 3e-3, steps: 6 };
const SETTLING: Effort = { tolerance: 3e-4, steps: 30 };
/** Each round may move every dead time once. */
const MOST_ROUNDS = 8;

export function refined(
  start: OutputFit,
  { tolerance, steps }: Effort,
  { budget, show }: Settings,
): OutputFit {
  function* shown(): Iterates<Iterate & { fit: OutputFit }> {
    for (const step of refineModes(start)) yield { ...step, x: show(step.fit) };
  }
  return budget.remains() ? drive(shown(), tolerance, budget, steps).last.fit : start;
}

/** The `count` most promising. */
export function leading(fits: readonly (OutputFit | undefined)[], count = 1): OutputFit[] {
  return fits
    .filter((fit) => fit !== undefined)
    .sort((a, b) => criterionOf(a) - criterionOf(b))
    .slice(0, count);
}

export class Fitter {
  /** @param movesDelays Whether the dead times may change. */
  constructor(
    readonly signals: Signals,
    private readonly settings: Settings,
    private readonly movesDelays: boolean,
  ) {}

  /** @param like A fit whose errors weigh the outputs, and whose freedom to grow is kept. */
  start(modes: Modes | undefined, structure: Structure, like?: OutputFit): OutputFit | undefined {
    const problem = { signals: this.signals, structure, stable: (like?.radius ?? 0) < 1 };
    return modes && fitOutputs(problem, modes, like?.errors ?? this.signals.outputs.map(() => 1));
  }

  /** @param raw Starts as they were before their poles were brought into the unit circle. */
  best(
    starts: readonly OutputFit[],
    raw: readonly { modes?: Modes; structure: Structure }[] = [],
  ): OutputFit {
    const screened = starts.map((start) => refined(start, SCREENING, this.settings));
    const fit = this.restructured(refined(screened.reduce(better), SETTLING, this.settings));
    if (fit.radius >= 1) return better(fit, this.settled(fit, true) ?? fit);
    const isHeldBack = fit.radius > stableRadius(this.signals) ** 1e4;
    if (this.settings.stable || !isHeldBack) return fit;
    const free = [{ modes: fit.modes, structure: fit.problem.structure }, ...raw].map(
      ({ modes, structure }) =>
        modes && fitOutputs({ signals: this.signals, structure, stable: false }, modes, fit.errors),
    );
    const growing = leading(free, 2).map((start) => refined(start, SETTLING, this.settings));
    return leading(growing).reduce((kept, other) => better(kept, this.restructured(other)), fit);
  }

  private settled({ problem, modes, errors }: OutputFit, stable: boolean): OutputFit | undefined {
    const start = fitOutputs({ ...problem, stable }, modes, errors);
    return start && refined(start, SETTLING, this.settings);
  }

  /** The better of a fit and the most promising of these other structures. */
  private challenged(fit: OutputFit, structures: readonly Structure[], count: number): OutputFit {
    const trials = structures.map((structure) =>
      this.settings.budget.remains()
        ? fitOutputs({ ...fit.problem, structure }, fit.modes, fit.errors)
        : undefined,
    );
    const most = (samplesOf(this.signals) * fit.errors.length) / 2;
    const affordable = trials.filter((trial) => trial && trial.parameters <= Math.max(most, fit.parameters));
    return leading(affordable, count).reduce(
      (kept, trial) => better(kept, refined(trial, SCREENING, this.settings)),
      fit,
    );
  }

  private restructured(start: OutputFit): OutputFit {
    const { inputs, beginnings } = this.signals;
    let fit = start;
    let open = [...inputs.keys()];
    for (let round = 0; round < MOST_ROUNDS && open.length > 0; round++) {
      const { structure } = fit.problem;
      const isDelayed = structure.delays.some(Boolean);
      const others = beginnings.filter(
        (other) => other !== structure.beginning && (isDelayed || other.state !== "unknown"),
      );
      fit = this.challenged(
        fit,
        others.map((beginning) => ({ ...structure, beginning })),
        2,
      );
      const began = fit.problem.structure !== structure;
      const before = fit;
      open = (began ? [...inputs.keys()] : open).filter((j) => {
        const now = fit.problem.structure;
        const moves = otherDelays(now, j, longestDelay(this.signals));
        const allowed = moves.filter(({ delays }) => this.movesDelays || delays[j] === now.delays[j]);
        fit = this.challenged(fit, allowed, inputs.length > 2 ? 1 : 3);
        return fit.problem.structure !== now;
      });
      if (began || fit !== before) fit = refined(fit, SETTLING, this.settings);
    }
    return fit;
  }
}
