export * from "./phantom.js";
export * from "./tomography.js";
