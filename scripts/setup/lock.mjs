import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cacheDirectory } from "./paths.mjs";

/** @param {number} pid */
function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/**
 * Runs `work` while no other process holds the lock `name`. A contender leaves a ticket and wins if no
 * living process has another, so a killed run blocks nobody and no lock is ever stolen.
 * @template T
 * @param {string} name
 * @param {() => T | Promise<T>} work
 * @returns {Promise<T>}
 */
export async function withLock(name, work) {
  const directory = join(cacheDirectory, "locks", name);
  const own = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  mkdirSync(directory, { recursive: true });
  for (let attempt = 1; ; attempt++) {
    writeFileSync(join(directory, own), "");
    try {
      const rivals = readdirSync(directory).filter((ticket) => {
        if (ticket === own) return false;
        if (isRunning(Number.parseInt(ticket, 10))) return true;
        rmSync(join(directory, ticket), { force: true });
        return false;
      });
      if (rivals.length === 0) return await work();
    } finally {
      rmSync(join(directory, own), { force: true });
    }
    if (attempt === 10) console.log(`Waiting for another run to finish its "${name}" step ...`);
    await sleep(50 + 200 * Math.random());
  }
}
