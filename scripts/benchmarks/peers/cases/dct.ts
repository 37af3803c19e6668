import { recover, transforms } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

const lasso: Prepare = ({ vector, number }) => {
  const A = transforms.partialDct(number("n"), vector("rows"));
  return () => ({ x: recover(A, vector("b"), { p: 1, lambda: number("lambda") }).x });
};

await serve({ 4096: lasso, million: lasso });
