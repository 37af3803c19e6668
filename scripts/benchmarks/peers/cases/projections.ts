import { projectEpigraph, projectLpBall } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

const ball: Prepare =
  ({ vector, number }) =>
  () => ({ x: projectLpBall(vector("v"), { bound: number("bound") }) });

await serve({
  epigraph:
    ({ vector }) =>
    () => ({ ...projectEpigraph(vector("x"), vector("t"), { p: 0.5 }) }),
  ball,
  "ball-level": ball,
});
