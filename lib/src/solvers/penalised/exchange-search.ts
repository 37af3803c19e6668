import { type Budget, drive, type Iterates } from "../../core/driver.js";
import { supportOf, type Vector, zerosLike } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { anneal, SCHEDULES } from "../shared/reweighting.js";
import { LOOSE, STAGE_ITERATIONS, solveAt, startAtZero } from "./continuation.js";
import { Exchanges } from "./exchanges.js";
import { MOST_MEMBERS } from "./kept-hessian.js";
import type { ProximalNewton } from "./proximal-newton.js";

/** The model can be wrong, so exchanges are tried until they promise to lose this share of a penalty, or this many have failed. */
const THOROUGH = { promise: 0.5, failures: 6 };
/** The same after a kick, and once a pass has gained and its model is stale. */
const QUICK = { promise: 0, failures: 3 };
/** The zero entries that a kick brings in, and the share of λ at which they must pay. */
const [ADDITIONS, SMALLER] = [8, 1 / 3];
/** The optional stages end when the whole search has taken this many multiply-adds, plus this many products. */
const ALLOWANCE = { work: 3e7, products: 100 };
/** A smaller gain may be a loose solve's error. */
const LEAST_GAIN = 1e-7;

interface Point {
  readonly x: Vector;
  readonly value: number;
}

const beats = (point: Point, rival: Point): boolean => point.value < rival.value * (1 - LEAST_GAIN);

/** The search for Newton's method, whose own steps bring no entry in where the penalty is steep. Its Hessian tells which to try. */
class ExchangeSearch {
  best: Point;
  private readonly terms: Terms;
  private readonly workLimit: number;
  /** The supports that have had a thorough pass. */
  private readonly seen = new Set<string>();

  constructor(
    private readonly engine: ProximalNewton,
    private readonly lambda: number,
    private readonly budget: Budget,
  ) {
    this.terms = engine.terms;
    this.best = { x: engine.x.slice(), value: Infinity };
    this.workLimit = ALLOWANCE.work + ALLOWANCE.products * engine.productWork;
  }

  /** Whether an optional stage may go on. */
  goesOn(): boolean {
    return this.engine.work < this.workLimit && this.budget.remains();
  }

  /** Gives up once another gain like the last would leave it above `rival`. An end that is not below that has no value. */
  private descend(from: Vector, rival = Infinity, lambda = this.lambda): Point {
    const { engine, budget } = this;
    function* whileHopeful(): Iterates {
      for (const iterate of engine.minimize(lambda, LOOSE)) {
        yield iterate;
        if (engine.outlook > rival) return;
      }
    }
    engine.moveTo(from);
    if (budget.remains()) drive(whileHopeful(), LOOSE, budget, STAGE_ITERATIONS);
    const value = engine.objective(lambda);
    return value < rival ? { x: engine.x.slice(), value } : { x: from, value: Infinity };
  }

  private exchangesAt(x: Vector, lambda = this.lambda, barred?: number): Exchanges | undefined {
    if (!this.budget.remains() || supportOf(x).length > MOST_MEMBERS) return undefined;
    this.engine.moveTo(x);
    return new Exchanges(this.engine, lambda, barred);
  }

  /** Makes exchanges while they pay. */
  private improve(first: Point, effort: typeof QUICK, barred?: number): Point {
    const failed = new Set<number>();
    for (let point = first; ; ) {
      const [start, support] = [point, supportOf(point.x).join()];
      const exchanges = this.seen.has(support) ? undefined : this.exchangesAt(point.x, this.lambda, barred);
      if (!exchanges) return point;
      if (effort === THOROUGH) this.seen.add(support);
      let failures = 0;
      for (const exchange of exchanges.ranked(effort.promise)) {
        const limit = point === start ? effort : QUICK;
        if (failures >= limit.failures || exchange.promise > limit.promise) break;
        const from = failed.has(exchange.key) ? undefined : exchanges.applied(exchange, point.x);
        if (!from) continue;
        const end = this.descend(from, point.value);
        if (beats(end, point)) point = end;
        else failures++;
        if (point === start) failed.add(exchange.key);
      }
      if (point === start) return point;
    }
  }

  /** Descends from `start`, and keeps the end if it is the best yet. */
  tryFrom(start: Vector, effort = THOROUGH, barred?: number): void {
    let end = this.improve(this.descend(start), effort, barred);
    if (!beats(end, this.best)) return;
    if (effort !== THOROUGH) end = this.improve(end, THOROUGH);
    this.best = end;
  }

  /** A loose solution of weighted ℓ1, from `start`. */
  lasso(start: Vector, weights = this.terms.lasso().costs): Vector {
    const { engine } = this;
    engine.terms = Terms.l1(weights);
    engine.moveTo(start);
    solveAt(engine, this.lambda, LOOSE, this.budget, STAGE_ITERATIONS);
    engine.terms = this.terms;
    return engine.x.slice();
  }

  byReweighting(lasso: Vector): void {
    let x = lasso;
    for (const weights of anneal(this.terms, () => x, SCHEDULES.quick, this.lambda))
      x = this.lasso(x, weights);
    this.tryFrom(x);
  }

  /** Entries may pay only together, so points of the ℓ1 path are tried in turn until one leads lower than zero. */
  leaveZero(): void {
    const { engine, terms } = this;
    if (terms.total(this.best.x) > 0) return;
    engine.terms = terms.lasso();
    const [{ costs }, first] = [engine.terms, startAtZero(engine, this.budget) / this.lambda];
    engine.terms = terms;
    for (
      let [x, share] = [this.best.x, 0.5];
      share > 1e-4 && terms.total(this.best.x) === 0 && this.goesOn();
      share /= 2
    ) {
      x = this.lasso(
        x,
        costs.map((cost) => share * first * cost),
      );
      this.tryFrom(x);
    }
  }

  /** Adds the entries that would pay at a smaller λ, which lets in groups that only pay together. */
  fromSmallerLambda(): void {
    const lambda = SMALLER * this.lambda;
    const exchanges = this.exchangesAt(this.best.x, lambda);
    if (!exchanges) return;
    let point = { x: this.best.x, value: this.engine.objective(lambda) };
    for (const addition of exchanges.additions(0).slice(0, ADDITIONS)) {
      const from = exchanges.applied(addition, point.x);
      const end = from && this.descend(from, point.value, lambda);
      if (end && beats(end, point)) point = end;
    }
    this.tryFrom(point.x);
  }

  /** Frees an eager entry of its penalty for a while. The model sees too little gain in a column with outliers. */
  freeEntries(): void {
    const { engine, terms } = this;
    engine.moveTo(this.best.x);
    for (const j of engine.mostEager(ADDITIONS, this.lambda)) {
      if (!this.goesOn()) return;
      const cost = terms.costs[j];
      engine.setCost(j, 0);
      const { x } = this.descend(this.best.x);
      engine.setCost(j, cost);
      const end = this.descend(x);
      if (end.x[j] !== 0) this.tryFrom(end.x, QUICK);
    }
  }

  /** Bars one nonzero after another, so that others may take its place. */
  barEntries(): void {
    const { squares } = this.engine;
    const { x } = this.best;
    for (const j of supportOf(this.terms.sizes(x)).sort(
      (i, k) => squares[i] * x[i] ** 2 - squares[k] * x[k] ** 2,
    ))
      if (this.best.x[j] !== 0 && this.goesOn()) this.tryFrom(this.best.x.with(j, 0), QUICK, j);
  }
}

/** The lowest point that the search finds, for a penalty that is not convex. */
export function searchByExchanges(
  engine: ProximalNewton,
  lambda: number,
  budget: Budget,
  start?: Vector,
): Vector {
  const search = new ExchangeSearch(engine, lambda, budget);
  const zero = zerosLike(engine.x);
  if (start) search.tryFrom(start);
  const lasso = search.lasso(zero);
  search.tryFrom(lasso);
  search.byReweighting(lasso);
  for (let before = Infinity, round = 0; search.goesOn() && search.best.value < before; round++) {
    before = search.best.value;
    search.fromSmallerLambda();
    if (round === 0) search.leaveZero();
    search.freeEntries();
    search.barEntries();
    if (round === 0 && search.goesOn()) search.tryFrom(zero);
  }
  return search.best.x;
}
