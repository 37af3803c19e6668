export { ball } from "./ball.js";
export { box, nonNegative } from "./box.js";
export { custom } from "./convex-set.js";
export { halfspace } from "./halfspace.js";
export { hingeLoss } from "./hinge-loss.js";
export { affine, residualBall } from "./residual-ball.js";
export { simplex } from "./simplex.js";
