export { lp } from "./lp.js";
export { mcp } from "./mcp.js";
export { scad } from "./scad.js";
