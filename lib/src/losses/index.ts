export { leastSquares } from "./least-squares.js";
export { logistic } from "./logistic.js";
export type { SmoothLoss } from "./smooth-loss.js";
