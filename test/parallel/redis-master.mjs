/** A script that runs six trials through Redis. It never calls process.exit, so a handle left open would hang it. */
import { join } from "node:path";
import { loadExperiments, makeJobs, onRedis, runTrials } from "quasinorm/parallel";

const { url, timeout, folder, module } = JSON.parse(process.argv[2]);
const { trial } = await loadExperiments(module);
let executor;
try {
  executor = await onRedis(url, { timeout });
  const rows = await runTrials(trial, makeJobs([{ folder, trapped: 4 }], 6), {
    executor,
    cache: join(folder, "cache"),
    onProgress: (done) => console.log(`done ${done}`),
  });
  console.log(`seeds ${rows.map(({ result }) => result.seed)}`);
} catch (error) {
  console.log(String(error));
} finally {
  await executor?.close();
}
