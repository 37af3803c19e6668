/** out ← argmin f(x) + ‖x − v‖²/(2·step); `out` may be `v`. */
export type Prox = (v: Float64Array, step: number, out: Float64Array) => void;
