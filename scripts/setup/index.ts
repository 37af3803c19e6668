import { build } from "./build.js";
import { installJupyter } from "./jupyter.js";
import { withLock } from "./lock.mjs";
import { CommandError, messageOf } from "./process.js";

export async function fetchData(): Promise<void> {
  try {
    const { fetchAllData } = await import("../data/index.js");
    await withLock("data", fetchAllData);
  } catch (error) {
    throw new CommandError(messageOf(error));
  }
}

/** Everything a notebook needs. Missing data stops only the notebooks that read it. */
export async function setUpNotebooks(): Promise<void> {
  await Promise.all([
    build(),
    installJupyter(),
    fetchData().catch((error: unknown) => {
      console.warn(`${messageOf(error)}\nGoing on without that data: notebooks that read it will fail.`);
    }),
  ]);
}
