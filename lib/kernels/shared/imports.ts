/** JavaScript's Math.pow; AssemblyScript's own needs tables in memory. */
export declare function power(base: f64, exponent: f64): f64;
