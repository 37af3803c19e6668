/** Our side of fit.py: the plain call on the raw training file, and its predictions for the raw test file. */
import { createInterface } from "node:readline";
import { type FitOptions, fit } from "quasinorm";
import { readTable } from "quasinorm/io";
import { timed } from "../report.js";

for await (const line of createInterface({ input: process.stdin })) {
  const { training, test, options }: { training: string; test: string; options: FitOptions } =
    JSON.parse(line);
  const table = readTable(training);
  const { value: model, seconds } = timed(() => fit(table, "TARGET", options));
  console.log(
    JSON.stringify({
      predictions: [...model.predict(readTable(test))],
      columns: model.features.length,
      support: [...model.support],
      optimal: model.optimal,
      seconds,
    }),
  );
}
