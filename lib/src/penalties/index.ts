export { lp } from "./lp.js";
