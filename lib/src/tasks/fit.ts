import type { TableInput } from "../tables/source.js";
import { Fitting } from "./fitting/fitting.js";
import { checkFitOptions, type FitOptions, type TargetInput } from "./fitting/options.js";
import type { FitResult } from "./fitting/result.js";

/**
 * The smallest regression or classifier of a raw table that predicts held-out rows about as well as any.
 * @param target It may be left out for a LIBSVM table.
 */
export function fit(data: TableInput, target?: TargetInput, options: FitOptions = {}): FitResult {
  checkFitOptions(options);
  return new Fitting(data, target, options).runHere();
}
