/** Fits rising orders to one record, each from the fits below it and from subspace starts. */
import { guessDelays, longestDelay } from "./dead-time.js";
import { better, NEGLIGIBLE_ERROR } from "./evidence.js";
import { padded, withPairs, withRealPoles } from "./extensions.js";
import { Fitter, leading, refined, SETTLING, type Settings } from "./fitter.js";
import { type Modes, noModes } from "./modes.js";
import type { OutputFit } from "./output-fit.js";
import { parametersOf, type Signals, type Structure, samplesOf } from "./structure.js";
import { subspaceStarts } from "./subspace.js";

/** Beside the states of the dead times. */
const MOST_ORDER = 30;
/** A step costs the square of the parameters. */
const MOST_PARAMETERS = 250;
/** After this many orders that are no better, an order is refined only if its subspace start already is. */
const PATIENCE = 3;
/** The search for a fixed order climbs this far, and then leaps. */
const CLIMBED_ORDER = 12;
/** A pilot has missed nothing if its squared error grows by less than this factor on the whole record. */
const AS_BEFORE = 1.1;

export interface LadderOptions {
  /** Dead times that may not change. */
  readonly delays?: readonly number[];
  /** A fit to a part of the record, from which to go on. */
  readonly pilot?: OutputFit;
  /** The order of the result, without the dead times' states. By default it is chosen. */
  readonly order?: number;
  /** Whether a fit is not yet close enough to stop at. */
  wantsMore?(fit: OutputFit): boolean;
}

export class OrderLadder {
  /** The best fit of each order. */
  readonly fits = new Map<number, OutputFit>();
  private readonly fitter: Fitter;
  private readonly subspaces = new Map<string, (order: number) => Modes | undefined>();
  /** Without dead times, and with those that were guessed. */
  private readonly openings: Structure[];

  constructor(
    private readonly signals: Signals,
    private readonly settings: Settings,
    private readonly options: LadderOptions = {},
  ) {
    const { delays, pilot } = options;
    const known = delays ?? pilot?.problem.structure.delays;
    this.fitter = new Fitter(signals, settings, delays === undefined);
    this.openings = (known ? [known] : guessDelays(signals)).map((each) => ({
      delays: each,
      direct: each.map(() => true),
      beginning: signals.beginnings[0],
    }));
  }

  private subspaceStart(order: number, { delays }: Structure): Modes | undefined {
    const starts =
      this.subspaces.get(`${delays}`) ?? subspaceStarts(this.signals, delays, this.options.order ?? 0);
    this.subspaces.set(`${delays}`, starts);
    return order === 0 ? noModes(this.signals.outputs.length) : starts(order);
  }

  /** @param structures Those to give the subspace starts. */
  private fit(
    order: number,
    structures: readonly Structure[],
    known: readonly (OutputFit | undefined)[] = [],
    rival?: OutputFit,
  ): OutputFit | undefined {
    const { fitter, fits } = this;
    const { random, hint } = this.settings;
    const distinct = [...new Map(structures.map((each) => [`${each.delays}`, each])).values()];
    const raw = distinct.map((structure) => ({ structure, modes: this.subspaceStart(order, structure) }));
    if (hint) raw.push({ structure: this.openings[0], modes: hint(order) });
    const from = (lower: OutputFit | undefined, extend: (fit: OutputFit) => Modes[]): OutputFit[] =>
      lower ? leading(extend(lower).map((modes) => fitter.start(modes, lower.problem.structure, lower))) : [];
    const highest = fits.get(Math.max(...[...fits.keys()].filter((other) => other < order)));
    const starts = [
      ...known,
      // On steps a subspace says little, so each guess at the dead times also starts from a lag of its own.
      ...(order === 1 && highest
        ? distinct.flatMap((structure) =>
            leading(withRealPoles(highest, random).map((modes) => fitter.start(modes, structure))),
          )
        : []),
      ...raw.map(({ modes, structure }) => fitter.start(modes, structure)),
      ...(fits.has(order - 1)
        ? from(highest, (lower) => withRealPoles(lower, random))
        : from(highest, (lower) => [padded(lower, order, random)])),
      ...from(fits.get(order - 2), (lower) => withPairs(lower, random)),
    ].filter((start) => start !== undefined);
    if (starts.length === 0) return undefined;
    const [kept, found] = [fits.get(order), fitter.best(starts, raw, rival)];
    fits.set(order, kept ? better(kept, found) : found);
    return fits.get(order);
  }

  private highestOrder(): number {
    const outputs = this.signals.outputs.length;
    const most = Math.min(MOST_PARAMETERS, (samplesOf(this.signals) * outputs) / 2);
    const least: Structure = { ...this.openings[0], beginning: { levels: [], offset: false, state: "rest" } };
    let order = 1;
    while (order < MOST_ORDER && parametersOf(least, order + 1, outputs) <= most) order++;
    return order;
  }

  /** The pilot's model, fitted to the whole record. */
  private carried(pilot: OutputFit): OutputFit | undefined {
    const structure = { ...pilot.problem.structure, beginning: this.signals.beginnings[0] };
    const start = this.fitter.start(pilot.modes, structure, pilot);
    const fit = start && this.fitter.rebegun(refined(start, SETTLING, this.settings));
    if (fit) this.fits.set(fit.modes.A.rows, fit);
    return fit;
  }

  private startsBetter(order: number, best: OutputFit): boolean {
    const { structure } = best.problem;
    const start = this.fitter.start(this.subspaceStart(order, structure), structure);
    return start !== undefined && better(best, start) === start;
  }

  /** The fit of the order that was asked for, or else of the lowest that explains the record as well as any. */
  climb(): OutputFit {
    const { order: fixed, pilot, wantsMore } = this.options;
    const { budget } = this.settings;
    const isExact = ({ errors }: OutputFit): boolean => errors.every((error) => error < NEGLIGIBLE_ERROR);
    const carried = pilot && this.carried(pilot);
    const holds = carried?.errors.every(
      (error, o) => error < AS_BEFORE * (pilot as OutputFit).errors[o] + NEGLIGIBLE_ERROR,
    );
    if (carried && holds && !wantsMore?.(carried)) return carried;
    let best = (
      carried ? this.fit(carried.modes.A.rows, [], [carried]) : this.fit(0, this.openings)
    ) as OutputFit;
    let last = best;
    const top = fixed === undefined ? this.highestOrder() : Math.min(fixed - 1, CLIMBED_ORDER);
    const patience = pilot ? PATIENCE - 1 : PATIENCE;
    let idle = 0;
    for (let order = best.modes.A.rows + 1; order <= top && !isExact(best) && budget.remains(); order++) {
      const { structure } = last.problem;
      const isWanted = fixed !== undefined || idle < patience || (idle < 2 * PATIENCE && wantsMore?.(last));
      if (!isWanted && (pilot || !this.startsBetter(order, best))) continue;
      last = this.fit(order, [...this.openings, structure], [], order > 2 ? best : undefined) ?? last;
      idle = better(best, last) === best ? idle + 1 : 0;
      if (idle === 0) best = last;
    }
    if (fixed !== undefined)
      return this.fits.get(fixed) ?? (this.fit(fixed, [last.problem.structure]) as OutputFit);
    return pilot ? best : this.descend(best);
  }

  /** A higher order may have found the dead times that a lower one lacked, or be spending states on them. */
  private descend(from: OutputFit): OutputFit {
    let best = from;
    for (let order = best.modes.A.rows - 1; order > 0 && this.settings.budget.remains(); order--) {
      const { structure } = best.problem;
      const [lower, spare] = [this.fits.get(order), best.modes.A.rows - order];
      // The states that are given up may have stood for any part of the dead time.
      const later = Array.from({ length: spare + 2 }, (_, more) => ({
        ...structure,
        delays: structure.delays.map((delay) => Math.min(delay + more, longestDelay(this.signals))),
      }));
      const known = leading(later.map((each) => this.fitter.start(lower?.modes, each, lower)));
      best = better(best, this.fit(order, spare > 2 ? [] : later.slice(0, 2), known, best) ?? best);
    }
    return best;
  }
}
