export * from "./completion.js";
export * from "./completion-instances.js";
export * from "./dct-trials.js";
export * from "./identification.js";
export * from "./projection-timing.js";
export * from "./random-systems.js";
