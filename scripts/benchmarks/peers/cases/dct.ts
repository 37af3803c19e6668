import { recover, transforms } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

const lasso =
  (tolerance?: number): Prepare =>
  ({ vector, number }) => {
    const A = transforms.partialDct(number("n"), vector("rows"));
    return () => ({ x: recover(A, vector("b"), { p: 1, lambda: number("lambda"), tolerance }).x });
  };

// The default solves far past the checker's accuracy, where the peer is stopped; "loose" only just meets it.
await serve({ 4096: lasso(), million: lasso(), loose: lasso(0.01) });
