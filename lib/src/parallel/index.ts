export { ExecutorError, TrialError } from "./errors.js";
export type { Executor } from "./executor.js";
export { fitOnThreads, type ThreadedFitOptions } from "./fit.js";
export { inProcess } from "./in-process.js";
export { latestOf, loadExperiments } from "./modules.js";
export { onRedis, type RedisOptions } from "./redis/executor.js";
export { type RedisWorker, startWorker, type WorkerOptions } from "./redis/worker.js";
export {
  classifyInShards,
  classifyOnWorkers,
  type ShardedResult,
  type ShardOptions,
} from "./shards/classify.js";
export { onThreads, type ThreadOptions } from "./threads.js";
export { isPortable, type Job, makeJobs, runTrials, type TrialOptions, type TrialRow } from "./trials.js";
