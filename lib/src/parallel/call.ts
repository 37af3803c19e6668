import { encode, type Shared } from "./codec.js";
import type { Task } from "./executor.js";
import type { Address } from "./modules.js";

/** A task, and the shared values that must go with it. */
export function taskFor(address: Address, args: readonly unknown[], holder?: string): [Task, Shared[]] {
  const found = new Set<Shared>();
  const text = encode("parameters", args, found);
  return [{ ...address, args: text, shared: Array.from(found, ({ key }) => key), holder }, [...found]];
}
