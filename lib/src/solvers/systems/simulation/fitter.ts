/** The best model of one order: several starts, then other dead times and beginnings, then growth. */
import { type Budget, drive, type Iterate, type Iterates } from "../../../core/driver.js";
import type { Random } from "../../../core/random.js";
import type { Vector } from "../../../linalg/vector.js";
import { longestDelay } from "./dead-time.js";
import { better, criterionOf, rivals } from "./evidence.js";
import { type Modes, radiusOf } from "./modes.js";
import { fitOutputs, type OutputFit, stableRadius } from "./output-fit.js";
import { refineModes } from "./refine.js";
import { otherDelays, type Signals, type Structure, samplesOf } from "./structure.js";
import { evenWeighing } from "./weighing.js";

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
export const SETTLING: Effort = { tolerance: 3e-4, steps: 30 };
/** Each round may move every dead time once. */
const MOST_ROUNDS = 8;
/** Up to this order, a dead time may leap. Higher orders inherit it, and adjust it by single samples. */
const FAR_ORDER = 2;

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
    return modes && fitOutputs(problem, modes, like ?? evenWeighing(this.signals));
  }

  /**
   * @param raw Starts as they were before their poles were brought into the unit circle.
   * @param rival A fit that this one must come near, or the work ends early.
   */
  best(
    starts: readonly OutputFit[],
    raw: readonly { modes?: Modes; structure: Structure }[] = [],
    rival?: OutputFit,
  ): OutputFit {
    const screened = starts.map((start) => refined(start, SCREENING, this.settings));
    const leader = screened.reduce(better);
    const fit =
      rival && !rivals(leader, rival) ? leader : this.restructured(refined(leader, SETTLING, this.settings));
    if (fit.radius >= 1) return better(fit, this.stabilised(fit) ?? fit);
    if (this.settings.stable) return fit;
    const heldBack = [fit, ...screened].filter(({ radius }) => radius > stableRadius(this.signals) ** 1e4);
    const free = [
      ...heldBack.map(({ modes, problem }) => ({ modes, structure: problem.structure })),
      ...raw.filter(({ modes }) => modes && radiusOf(modes.A) >= 1),
    ].map(
      ({ modes, structure }) => modes && fitOutputs({ ...fit.problem, structure, stable: false }, modes, fit),
    );
    const [growing] = leading(leading(free, 2).map((start) => refined(start, SCREENING, this.settings)));
    if (!growing || !rivals(growing, better(fit, rival ?? fit))) return fit;
    return better(fit, this.restructured(refined(growing, SETTLING, this.settings)));
  }

  private stabilised(fit: OutputFit): OutputFit | undefined {
    const start = fitOutputs({ ...fit.problem, stable: true }, fit.modes, fit);
    return start && refined(start, SETTLING, this.settings);
  }

  /** The better of a fit and the most promising of these other structures. */
  private challenged(fit: OutputFit, structures: readonly Structure[], count: number): OutputFit {
    const trials = structures.map((structure) =>
      this.settings.budget.remains() ? fitOutputs({ ...fit.problem, structure }, fit.modes, fit) : undefined,
    );
    const most = (samplesOf(this.signals) * fit.errors.length) / 2;
    const affordable = trials.filter((trial) => trial && trial.parameters <= Math.max(most, fit.parameters));
    return leading(affordable, count).reduce(
      (kept, trial) => better(kept, refined(trial, SCREENING, this.settings)),
      fit,
    );
  }

  /** The better of a fit and the same with another beginning. */
  rebegun(fit: OutputFit): OutputFit {
    const { structure } = fit.problem;
    const isDelayed = structure.delays.some(Boolean);
    const others = this.signals.beginnings.filter(
      (other) => other !== structure.beginning && (isDelayed || other.state !== "unknown"),
    );
    return this.challenged(
      fit,
      others.map((beginning) => ({ ...structure, beginning })),
      2,
    );
  }

  private restructured(start: OutputFit): OutputFit {
    const { inputs } = this.signals;
    let fit = start;
    let open = [...inputs.keys()];
    for (let round = 0; round < MOST_ROUNDS && open.length > 0; round++) {
      const { structure } = fit.problem;
      fit = this.rebegun(fit);
      const began = fit.problem.structure !== structure;
      const before = fit;
      open = (began ? [...inputs.keys()] : open).filter((j) => {
        const now = fit.problem.structure;
        const moves = otherDelays(now, j, longestDelay(this.signals), fit.modes.A.rows <= FAR_ORDER);
        const allowed = moves.filter(({ delays }) => this.movesDelays || delays[j] === now.delays[j]);
        fit = this.challenged(fit, allowed, inputs.length > 2 ? 1 : 3);
        return fit.problem.structure !== now;
      });
      if (began || fit !== before) fit = refined(fit, SETTLING, this.settings);
    }
    return fit;
  }
}
