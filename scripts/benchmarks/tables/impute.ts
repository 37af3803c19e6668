/** Our side of impute.py: the plain call on the known cells, and its predictions of the others. */
import { impute, type Triplets } from "quasinorm";
import { serve, timed } from "../report.js";

await serve(({ known, asked }: { known: Triplets; asked: [number, number][] }) => {
  const { value: model, seconds } = timed(() => impute(known));
  const { method, rank, status } = model;
  return {
    predictions: asked.map(([row, column]) => model.predict(row, column)),
    method,
    rank,
    status,
    seconds,
  };
});
