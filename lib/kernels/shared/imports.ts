/** JavaScript's Math.pow; AssemblyScript's own needs tables in memory. */
export declare function power(base: f64, exponent: f64): f64;
/** The prox of a penalty other than ℓp, which stays in JavaScript. */
export declare function ownShrink(size: f64, weight: f64): f64;
