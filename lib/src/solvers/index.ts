export { type Iterate, type Iterates, type Run, run } from "../core/driver.js";
export { projectByPolynomialRoots, type RationalExponent } from "./polynomial-projection.js";
export { type AdmmIterate, type PqnAdmmOptions, pqnAdmm } from "./pqn-admm.js";
