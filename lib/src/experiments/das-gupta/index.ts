export * from "./ball-branches.js";
export * from "./denoising.js";
export * from "./f-measure.js";
export * from "./informative-features.js";
export * from "./pocs-trials.js";
export { type SupportParameters, type SupportShape, supportProblem, supportTrial } from "./support-trials.js";
