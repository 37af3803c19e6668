/** What "converged" allows: this share of ε above it, or for ε = 0 this share of the data's size. */
export const EPSILON_SLACK = 1e-6;
export const EXACT_SLACK = 1e-9;
/** A bound below this share of ‖b‖ is met by an exact fit. */
export const EXACT_RADIUS = 1e-10;

/** The largest residual that counts as meeting the bound `epsilon`, for data of norm `size`. */
export function allowedResidual(epsilon: number, size: number): number {
  return epsilon > 0 ? epsilon * (1 + EPSILON_SLACK) : EXACT_SLACK * size;
}
