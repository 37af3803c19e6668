import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { devNull, tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { strToU8, zipSync } from "fflate";
import { create } from "tar";
import { afterAll, beforeAll, beforeEach, expect, it, vi } from "vitest";
import { fetchPackages } from "../../scripts/data/fetch.js";
import type { DataPackage } from "../../scripts/data/manifest.js";
import { filesUnder } from "../../scripts/setup/files.js";
import { root } from "../../scripts/setup/paths.mjs";

const home = mkdtempSync(join(tmpdir(), "quasinorm-data-"));
const notUtf8 = Buffer.from([0x63, 0xe9, 0x0d, 0x0a, 0xff]);
const identity = { name: "fixture", version: "1.0.0" };

function put(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(join(home, path)), { recursive: true });
  writeFileSync(join(home, path), content);
}

put("package/package.json", JSON.stringify(identity));
put("package/data/ham/1.txt", notUtf8);
put("package/data/ham/1.json", "{}");
create({ file: join(home, "fixture.tgz"), cwd: home, gzip: true, sync: true }, ["package"]);
const tarball = readFileSync(join(home, "fixture.tgz"));
const wheel = zipSync({
  "fixture/data/table.csv": strToU8("1,2"),
  "fixture-1.0.0.dist-info/METADATA": strToU8("Metadata-Version: 2.1\nName: fixture\nVersion: 1.0.0\n"),
  "fixture-1.0.0.dist-info/WHEEL": strToU8("Wheel-Version: 1.0\nTag: cp312-cp312-win_amd64\n"),
});
put("wheels/fixture-1.0.0-cp312-cp312-win_amd64.whl", wheel);

const sha256 = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("hex");
const holding = (...files: string[]) => [{ title: "Fixture", files, licence: "CC0-1.0", credit: "Nobody" }];
const mail: DataPackage = {
  folder: "mail",
  source: { registry: "npm", ...identity },
  sha256: sha256(tarball),
  under: "package/data/",
  contents: holding("*/*.txt"),
};
const tables: DataPackage = {
  folder: "tables",
  source: { registry: "pip", ...identity },
  sha256: sha256(wheel),
  under: "fixture/data/",
  contents: holding("table.csv"),
};

let state: "up" | "down" | "stalling";
let directory: string;
const registry = createServer((request, response) => {
  if (state === "down") request.socket.destroy();
  else if (!request.url?.endsWith(".tgz")) {
    const dist = { tarball: `http://${request.headers.host}/fixture.tgz` };
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify({ name: "fixture", versions: { "1.0.0": { ...identity, dist } } }));
  } else if (state === "up") response.end(tarball);
  else response.write(tarball.subarray(0, 50), () => registry.emit("stalled"));
});

const fetched = () => filesUnder(directory).map((path) => relative(directory, path));

// npm and pip see only the fixtures, through the settings that a user would point at a mirror.
beforeAll(async () => {
  await once(registry.listen(0, "127.0.0.1"), "listening");
  for (const name of Object.keys(process.env)) {
    if (/^(npm_config_|pip_)|_proxy$/i.test(name)) vi.stubEnv(name, undefined);
  }
  vi.stubEnv("npm_config_userconfig", join(home, "no-user-config"));
  vi.stubEnv("npm_config_globalconfig", join(home, "no-global-config"));
  vi.stubEnv("npm_config_registry", `http://127.0.0.1:${(registry.address() as AddressInfo).port}/`);
  vi.stubEnv("npm_config_update_notifier", "false");
  vi.stubEnv("PIP_CONFIG_FILE", devNull);
  vi.stubEnv("PIP_NO_INDEX", "1");
  vi.spyOn(console, "log").mockImplementation(() => {});
});

beforeEach(() => {
  state = "up";
  directory = mkdtempSync(join(home, "fetched-"));
  vi.stubEnv("npm_config_cache", mkdtempSync(join(home, "cache-")));
  vi.stubEnv("PIP_FIND_LINKS", join(home, "wheels"));
});

function goOffline(): void {
  state = "down";
  vi.stubEnv("PIP_FIND_LINKS", undefined);
  vi.stubEnv("npm_config_cache", mkdtempSync(join(home, "cache-")));
}

afterAll(() => {
  vi.unstubAllEnvs();
  registry.close().closeAllConnections();
  rmSync(home, { recursive: true });
});

it("takes the named files byte for byte, and needs no registry the second time", async () => {
  await fetchPackages([mail, tables], directory);
  goOffline();
  await fetchPackages([mail, tables], directory);
  expect(fetched()).toEqual(["mail/ham/1.txt", "mail/source.json", "tables/source.json", "tables/table.csv"]);
  expect(readFileSync(join(directory, "mail/ham/1.txt"))).toEqual(notUtf8);
  expect(readFileSync(join(directory, "tables/table.csv"), "utf8")).toBe("1,2");
});

it("discards a package with the wrong checksum, and keeps the others", async () => {
  const fetching = fetchPackages([{ ...mail, sha256: "0".repeat(64) }, tables], directory);
  await expect(fetching).rejects.toThrow(`fixture 1.0.0 has SHA-256 ${mail.sha256}`);
  expect(readdirSync(directory)).toEqual(["tables"]);
});

it("replaces a folder when its entry changes, unless the new one is incomplete", async () => {
  await fetchPackages([mail], directory);
  await fetchPackages([{ ...mail, contents: holding("ham/*.json") }], directory);
  const incomplete = fetchPackages([{ ...mail, contents: holding("*/*.txt", "absent.csv") }], directory);
  await expect(incomplete).rejects.toThrow("does not hold package/data/absent.csv");
  expect(fetched()).toEqual(["mail/ham/1.json", "mail/source.json"]);
});

it("says what to do when offline", async () => {
  goOffline();
  await expect(fetchPackages([mail, tables], directory)).rejects.toThrow(
    /with npm\. If you are offline, connect and run `npm run data`.*with pip\. If you are offline/s,
  );
  expect(readdirSync(directory)).toEqual([]);
});

it("recovers from being killed in the middle of a download", async () => {
  state = "stalling";
  const script = `import { fetchPackages } from "./scripts/data/fetch.ts";
    await fetchPackages(${JSON.stringify([mail])}, ${JSON.stringify(directory)});`;
  const args = ["--import=tsx", "--input-type=module", "--eval", script];
  // Detached, so that the child and its npm are a process group of their own.
  const child = spawn(process.execPath, args, { cwd: root, detached: true, stdio: "ignore" });
  await once(registry, "stalled");
  process.kill(-Number(child.pid), "SIGKILL");
  await once(child, "exit");
  expect(readdirSync(directory)).toEqual([".partial"]);

  state = "up";
  await fetchPackages([mail], directory);
  expect(readdirSync(directory)).toEqual(["mail"]);
  expect(readFileSync(join(directory, "mail/ham/1.txt"))).toEqual(notUtf8);
});
