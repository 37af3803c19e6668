/** What a solver hands back to a task. */
export interface Fit {
  x: Float64Array;
  /** Whether the method ran to its end. */
  finished: boolean;
}

export interface FitOptions {
  p: number;
  tolerance?: number;
  /** A point to descend from as well. */
  start?: Float64Array;
}
