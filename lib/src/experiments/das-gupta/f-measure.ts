import { checkLength, checkNonNegative, checkOptions } from "../../core/validate.js";
import { toVector, type VectorInput } from "../../linalg/input.js";
import { supportOf } from "../../linalg/vector.js";

/**
 * Das Gupta and Kumar (15): 2|S ∩ S*| / (|S| + |S*|), and 1 if both supports are empty.
 * A support holds the entries larger in size than `threshold`, which is 0 by default.
 */
export function fMeasure(x: VectorInput, truth: VectorInput, options: { threshold?: number } = {}): number {
  checkOptions(options, ["threshold"]);
  const threshold = checkNonNegative("threshold", options.threshold ?? 0);
  const [estimate, signal] = [toVector("x", x), toVector("truth", truth)];
  checkLength("x", estimate.length, signal.length, `truth has length ${signal.length}`);
  const found = supportOf(estimate, threshold);
  const total = found.length + supportOf(signal, threshold).length;
  return total === 0 ? 1 : (2 * found.filter((j) => Math.abs(signal[j]) > threshold).length) / total;
}
