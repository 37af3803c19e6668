/** Compiles lib/kernels into one WebAssembly module, embedded in a source file so that it loads anywhere. */
import { readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const kernels = fileURLToPath(new URL("../lib/kernels", import.meta.url));
const target = fileURLToPath(new URL("../lib/src/linalg/kernels/wasm.generated.ts", import.meta.url));
const entries = readdirSync(kernels)
  .filter((name) => name.endsWith(".ts"))
  .sort();

// The heap starts at address 0, so the module must keep no data of its own in memory.
const flags = [
  "-O3",
  "--enable",
  "simd",
  "--runtime",
  "stub",
  "--noAssert",
  "--importMemory",
  "--use",
  "abort=",
];
let binary: Uint8Array = new Uint8Array();
let text = "";
const { error, stderr } = await asc.main(
  [...entries, "--baseDir", kernels, ...flags, "--outFile", "kernels.wasm", "--textFile", "kernels.wat"],
  {
    writeFile(name: string, contents: Uint8Array | string) {
      if (name.endsWith(".wasm")) binary = contents as Uint8Array;
      else if (name.endsWith(".wat")) text = contents as string;
    },
  },
);
if (error) throw new Error(`The kernels in ${join("lib", "kernels")} do not compile:\n${stderr.toString()}`);
if (/^\s*\(data /m.test(text)) {
  throw new Error(
    "A kernel uses static data (a string, an array, Math.pow, Math.exp or Math.log), which the heap would overwrite.",
  );
}

const partial = `${target}.${process.pid}.generated.ts`;
writeFileSync(partial, `export const WASM_BASE64: string = "${Buffer.from(binary).toString("base64")}";\n`);
renameSync(partial, target);
