export * from "./noise-sweep.js";
export * from "./spam.js";
export * from "./spam-admm.js";
