export { foucartLai } from "./foucart-lai.js";
export { irlsP } from "./irls-p.js";
export { lait } from "./lait.js";
export { type MatrixIrlsOptions, matrixIrls } from "./matrix-irls.js";
export type { IrlsPOptions } from "./mohan-fazel.js";
export { l1Vertex } from "./reweighted-l1.js";
export { sirlsP } from "./sirls-p.js";
export { type TirucLqOptions, tirucLq } from "./tiruc-lq.js";
