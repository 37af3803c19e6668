/** Our side of fit.py: the plain call on the raw training file, and its predictions for the raw test file. */
import { type FitOptions, fit } from "quasinorm";
import { readTable } from "quasinorm/io";
import { serve, timed } from "../report.js";

await serve(({ training, test, options }: { training: string; test: string; options: FitOptions }) => {
  const table = readTable(training);
  const { value: model, seconds } = timed(() => fit(table, "TARGET", options));
  return {
    predictions: [...model.predict(readTable(test))],
    columns: model.features.length,
    support: [...model.support],
    optimal: model.optimal,
    seconds,
  };
});
