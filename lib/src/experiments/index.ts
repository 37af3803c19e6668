export * from "./ashour/index.js";
export * from "./bayram/index.js";
export * from "./das-gupta/index.js";
export * from "./images/reconstruction.js";
export * from "./mourad/index.js";
export * from "./sleem/index.js";
export * from "./sparse-instances.js";
