import { complete } from "quasinorm";
import { serve } from "../ours.js";

await serve({
  "rank-10":
    ({ matrix, number }) =>
    () => ({ matrix: complete(matrix("M"), { epsilon: number("epsilon") }).matrix }),
});
