import { columnChoice, redis, repeatable, threads } from "../flags.js";
import { type Definition, target } from "./definition.js";

export const worker = (): Definition => ({
  summary: "do the trials and shards that others put on a Redis server",
  files: {},
  options: [
    redis("the server").env("QUASINORM_REDIS").makeOptionMandatory(),
    threads(),
    repeatable("--module <file>", "a module of your own experiments; may be repeated"),
    repeatable("--shard <name=file>", "a table that stays on this machine; may be repeated"),
    target("the shards' column of labels"),
    ...columnChoice(),
  ],
  examples: [
    "worker --redis redis://127.0.0.1:6379",
    "worker --redis redis://127.0.0.1:6379 --shard north=mail.csv --target spam",
  ],
  load: () => import("../commands/worker.js"),
});
