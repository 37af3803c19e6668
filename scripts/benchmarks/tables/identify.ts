/** Our side of identify.py: the plain call on the first rows of a record, and its simulation of them all. */
import { identifyChannels } from "quasinorm";
import { serve } from "../report.js";

await serve(({ inputs, outputs }: { inputs: number[][]; outputs: number[][] }) => {
  const before = process.cpuUsage();
  const model = identifyChannels(inputs.slice(0, outputs.length), outputs, { epsilon: "auto" });
  const { user, system } = process.cpuUsage(before);
  const { order, status } = model;
  return { simulated: model.simulate(inputs).to2DArray(), order, status, seconds: (user + system) / 1e6 };
});
