export * from "./ashour/index.js";
export * from "./bayram/index.js";
export * from "./das-gupta/index.js";
export * from "./mourad/index.js";
export * from "./sleem/index.js";
export {
  gaussianInstance,
  type InstanceShape,
  type Problem,
  type SparseInstance,
  twinColumnInstance,
} from "./sparse-instances.js";
