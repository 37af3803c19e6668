export { foucartLai } from "./foucart-lai.js";
export { lait } from "./lait.js";
export { l1Vertex } from "./reweighted-l1.js";
