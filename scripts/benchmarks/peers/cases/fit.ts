import { fit, recover } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

const fitting: Prepare =
  ({ matrix, vector }) =>
  () => {
    const { support, features, coefficients, intercept } = fit(matrix("X"), vector("y"));
    const w = new Float64Array(matrix("X").columns + 1).fill(intercept as number, -1);
    for (const [k, j] of support.entries()) w[j] = coefficients[features[k]] as number;
    return { w };
  };

const subset: Prepare =
  ({ matrix, vector, number }) =>
  () => {
    const { x, intercept } = recover(matrix("X"), vector("y"), { nonzeros: number("size"), intercept: true });
    return { w: Float64Array.of(...x, intercept) };
  };

await serve({
  small: fitting,
  classes: fitting,
  wide: fitting,
  tall: fitting,
  sparse: fitting,
  "subset-small": subset,
  "subset-wide": subset,
  "subset-tall": subset,
});
