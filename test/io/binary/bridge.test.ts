import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { callInThread } from "../../../lib/src/io/binary/bridge.js";
import { FileError } from "../../../lib/src/io/file-error.js";
import { buildLibrary } from "../../../scripts/setup/build.js";
import { bytesOf } from "./table-files.js";

const moduleOf = (body: string) =>
  new URL(`data:text/javascript,${encodeURIComponent(`export async function run(bytes, path) { ${body} }`)}`);
const call = (url: URL, patienceMs?: number) =>
  callInThread({ url, name: "run", bytes: Uint8Array.of(7), path: "a.bin", patienceMs });

it.each([
  ["cannot be loaded", new URL("missing.js", import.meta.url), /decoder failed.*missing\.js/],
  ["throws", moduleOf("throw new RangeError('odd')"), /decoder failed: odd/],
  ["exits", moduleOf("process.exit(0)"), /thread ended/],
  [
    "throws later",
    moduleOf("setTimeout(() => { throw new Error('late') }); await new Promise(() => {})"),
    /late/,
  ],
])("reports a decoder that %s, and then works again", (_, url, cause) => {
  expect(() => call(url)).toThrow(FileError);
  expect(() => call(url)).toThrow(cause);
  expect(call(moduleOf("return [bytes[0], path]"))).toEqual([7, "a.bin"]);
});

it("gives up on a decoder that loops, and then works again", () => {
  expect(() => call(moduleOf("for (;;);"), 200)).toThrow("a.bin: is not decoded after 1 s");
  expect(call(moduleOf("return 1"))).toBe(1);
});

it("works in silence once built, from --input-type, in a worker and out of memory, and lets Node end", async () => {
  await buildLibrary();
  const built = (name: string) =>
    JSON.stringify(new URL(`../../../lib/dist/io/binary/${name}.js`, import.meta.url));
  const reading = `import(${built("parquet")}).then(({ parquetColumns }) =>
    console.log(parquetColumns(Buffer.from("${bytesOf("zstd.parquet").toString("base64")}", "base64"), "a").rows))`;
  const greedy = moduleOf(
    "console.log('out'); console.error('err'); for (const all = []; ; ) all.push([all.length])",
  );
  const script = `import { Worker } from "node:worker_threads";
    import { callInThread } from ${built("bridge")};
    try {
      callInThread({ url: new URL(${JSON.stringify(greedy)}), name: "run", bytes: new Uint8Array(1), path: "a" });
    } catch (error) {
      console.log(error.name);
    }
    await ${reading};
    new Worker(${JSON.stringify(reading)}, { eval: true, execArgv: [] });`;
  const flags = ["--max-old-space-size=64", "--input-type=module", "-e", script];
  const { stdout, stderr, status } = spawnSync(process.execPath, flags, {
    encoding: "utf8",
    timeout: 100_000,
  });
  expect({ stdout, stderr, status }).toEqual({ stdout: "LimitError\n5\n5\n", stderr: "", status: 0 });
});
