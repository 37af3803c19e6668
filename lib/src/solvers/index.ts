export { type Iterate, type Iterates, type Run, run } from "../core/driver.js";
export { type ApgOptions, apg } from "./apg.js";
export { type FistaOptions, fista } from "./fista.js";
export { type ImccaOptions, imcca } from "./imcca.js";
export { type MccaOptions, mcca } from "./mcca.js";
export { nuclearNormSplitting } from "./nuclear-norm.js";
export { projectByPolynomialRoots, type RationalExponent } from "./polynomial-projection.js";
export { type AdmmIterate, type PqnAdmmOptions, pqnAdmm } from "./pqn-admm.js";
export { schattenAdmm } from "./schatten-admm.js";
