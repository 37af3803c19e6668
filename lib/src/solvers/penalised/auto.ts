import type { CertifiedFit } from "../../core/certificate.js";
import type { Budget, SolveOptions } from "../../core/driver.js";
import type { Design } from "../../linalg/pinned/design.js";
import type { Terms } from "../../penalties/terms.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { continueTo, startAtZero } from "./continuation.js";
import { CoordinateDescent } from "./coordinate-descent.js";
import { searchByExchanges } from "./exchange-search.js";
import { HeavyBall } from "./heavy-ball.js";
import type { LeastSquaresEngine } from "./least-squares.js";
import { type Posed, settle } from "./posed.js";
import { ProximalNewton } from "./proximal-newton.js";
import { Search } from "./search.js";

export function leastSquaresEngine(design: Design, terms: Terms, nonNegative = false): LeastSquaresEngine {
  return new (design.storage ? CoordinateDescent : HeavyBall)(design, terms, nonNegative);
}

/** The default for min loss(x) + terms(x, λ). `start` and the answer are in the caller's unknowns. */
export function penalisedFit(
  posed: Posed,
  { lambda, tolerance = 1e-7, start: given }: Omit<SolveOptions, "p"> & { lambda: number },
  budget: Budget,
): CertifiedFit {
  const { engine } = posed;
  const start = given && posed.enter(given);
  if (engine.terms.p === 1 || lambda === 0) {
    if (start) engine.moveTo(start);
    // A growing working set does what stages would.
    else if (!(engine instanceof ProximalNewton)) continueTo(engine, lambda, budget);
    else if (engine.terms.costs.includes(0)) startAtZero(engine, budget);
  } else if (engine instanceof ProximalNewton)
    engine.moveTo(searchByExchanges(engine, lambda, budget, start));
  else {
    const search = new Search(engine, lambda, budget);
    // The optional stages are of use only if each can afford some hundred products.
    const thorough = 100 * engine.productWork < SECOND_OF_WORK;
    if (start) search.descend(start);
    search.fromZero();
    const lasso = search.fromLasso(thorough);
    if (thorough) {
      if (engine.terms.total(lasso) > 0) search.byGradientFrom(lasso);
      search.leaveZero();
      search.fromSmallerLambda();
      if (engine.searchesWidely) search.fromZero(false);
      if (engine.searchesWidely) search.moveEntries();
    }
    engine.moveTo(search.best);
  }
  return settle(posed, lambda, tolerance, budget);
}
