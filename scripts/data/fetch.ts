import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CommandError, messageOf } from "../setup/process.js";
import { download } from "./download.js";
import { type DataPackage, nameOf } from "./manifest.js";

/** The manifest entry that a folder was made from, which also keeps the credit beside the data. */
const RECEIPT = "source.json";

function isCurrent(entry: DataPackage, directory: string): boolean {
  const receipt = join(directory, entry.folder, RECEIPT);
  return existsSync(receipt) && readFileSync(receipt, "utf8") === receiptOf(entry);
}

function receiptOf(entry: DataPackage): string {
  return `${JSON.stringify(entry, null, 2)}\n`;
}

function verify(archive: string, { source, sha256 }: DataPackage): void {
  const actual = createHash("sha256").update(readFileSync(archive)).digest("hex");
  if (actual === sha256) return;
  throw new CommandError(
    `${nameOf(source)} has SHA-256 ${actual}, but data/manifest.json expects ${sha256}. It was discarded. ` +
      `Check which registry ${source.registry} is set to use, clear its cache and run \`npm run data\`.`,
  );
}

async function fetchPackage(entry: DataPackage, directory: string, scratch: string): Promise<void> {
  console.log(`Fetching ${entry.folder} from ${nameOf(entry.source)} (once) ...`);
  const work = mkdtempSync(join(scratch, `${entry.folder}-`));
  const archive = await download(entry.source, work);
  verify(archive, entry);
  // Loaded late, so that a run with nothing to fetch does not pay for the archive readers.
  const { unpack } = await import("./unpack.js");
  const unpacked = join(work, "new");
  unpack(archive, entry, unpacked);
  writeFileSync(join(unpacked, RECEIPT), receiptOf(entry));
  // Only renames touch the target, so it is always whole or absent.
  const target = join(directory, entry.folder);
  if (existsSync(target)) renameSync(target, join(work, "old"));
  renameSync(unpacked, target);
}

/** Brings `directory` up to date; a package that fails does not stop the others. The caller holds the lock. */
export async function fetchPackages(entries: readonly DataPackage[], directory: string): Promise<void> {
  const scratch = join(directory, ".partial");
  const clearScratch = () => rmSync(scratch, { recursive: true, force: true });
  clearScratch();
  const stale = entries.filter((entry) => !isCurrent(entry, directory));
  if (stale.length === 0) return;
  mkdirSync(scratch, { recursive: true });
  const results = await Promise.allSettled(stale.map((entry) => fetchPackage(entry, directory, scratch)));
  clearScratch();
  const failures = results.flatMap((result) =>
    result.status === "rejected" ? [messageOf(result.reason)] : [],
  );
  if (failures.length > 0) throw new CommandError(failures.join("\n\n"));
}
