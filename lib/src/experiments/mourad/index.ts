export * from "./exact-recovery.js";
