import { execFileSync, spawn } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  checkWritable,
  readImage,
  readMatrix,
  readTable,
  writeAtomically,
  writeCsv,
  writeMatrix,
} from "../../lib/src/io/index.js";
import { scratch } from "./scratch.js";

const { folder, file } = scratch();
const contentOf = (path: string) => fs.readFileSync(path, "utf8");

it.each(["csv", "tsv", "json", "npy"])("reads back every bit of a .%s", (extension) => {
  const path = join(folder, `matrix.${extension}`);
  const entry = fc.oneof(fc.double({ noDefaultInfinity: true }), fc.constantFrom(Number.NaN, -0, 1.234, 7));
  const matrices = fc
    .integer({ min: 1, max: 4 })
    .chain((n) => fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: 1 }));
  const property = fc.property(matrices, (rows) => {
    writeMatrix(path, rows);
    expect(readMatrix(path).to2DArray()).toEqual(rows);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

it("writes a vector with one dimension, and names as a header or keys", () => {
  const [npy, json] = [join(folder, "x.npy"), join(folder, "x.json")];
  writeMatrix(npy, Float64Array.of(1, 2));
  expect(contentOf(npy)).toContain("(2,)");
  writeMatrix(json, [1, Number.NaN]);
  expect(JSON.parse(contentOf(json))).toEqual([1, null]);
  writeMatrix(json, [[1, 2]], { names: ["a", "b"] });
  expect(JSON.parse(contentOf(json))).toEqual([{ a: 1, b: 2 }]);
  expect(() => writeMatrix(join(folder, "x.xlsx"), [1])).toThrow("use .csv");
});

it("writes grey levels to PNG", () => {
  const path = join(folder, "grey.png");
  writeMatrix(path, [[-3, 99.6, 260.5]]);
  expect(readMatrix(path).to2DArray()).toEqual([[0, 100, 255]]);
  writeMatrix(path, [[0, 40000]]);
  expect(readImage(path).peak).toBe(65535);
  expect(() => writeMatrix(path, [[Number.NaN]])).toThrow("missing");
});

it("warns of an image that rounding would blacken, and fits its levels when asked", () => {
  const [path, heard] = [join(folder, "dim.png"), []];
  writeMatrix(path, [[0.2, 0.8]], { onWarning: (text) => heard.push(text) });
  expect([readMatrix(path).to2DArray(), heard]).toEqual([
    [[0, 1]],
    [expect.stringMatching(/darkest of 256 levels/)],
  ]);
  writeMatrix(path, [[0.2, 0.8]], { levels: "fit" });
  expect(readMatrix(path).to2DArray()).toEqual([[13107, 52428]]);
});

it("keeps text from running as a formula, and reads it back", () => {
  const labels = ["=1+1", "@SUM(A1)", "-a", "+b", "'=c", 'say "hi", twice', "#tag"];
  const path = join(folder, "labels.csv");
  writeCsv(
    path,
    labels.map((label) => [label, -1]),
    { header: ["=name", "x"] },
  );
  expect(contentOf(path)).toBe(
    `'=name,x\n'=1+1,-1\n'@SUM(A1),-1\n'-a,-1\n'+b,-1\n''=c,-1\n"say ""hi"", twice",-1\n"#tag",-1\n`,
  );
  expect(readTable(path).names).toEqual(["=name", "x"]);
  expect(readTable(path).labels(0)).toEqual(labels);
});

describe("writeAtomically", () => {
  it("leaves the old file and nothing else when it fails midway", () => {
    const path = file("old", "kept.csv");
    const before = fs.readdirSync(folder);
    expect(() => writeCsv(path, [...Array(50_000).fill([1, 2]), [3]])).toThrow("a row has 1 cells");
    expect(contentOf(path)).toBe("old");
    expect(fs.readdirSync(folder)).toEqual(before);
  });

  it("says beforehand what cannot be written", () => {
    expect(() => checkWritable(folder)).toThrow("it is a folder");
    expect(() => checkWritable(join(folder, "absent", "x.csv"))).toThrow("its folder does not exist");
  });

  it.skipIf(process.platform === "win32")("keeps a link, even a dangling one, and a file's mode", () => {
    const [link, target] = [join(folder, "link"), join(folder, "target")];
    fs.symlinkSync("target", link);
    writeAtomically(link, "first");
    fs.chmodSync(target, 0o600);
    writeAtomically(link, ["sec", "ond"]);
    expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
    expect([contentOf(target), fs.statSync(target).mode & 0o777]).toEqual(["second", 0o600]);
  });

  it.skipIf(process.platform === "win32")("writes into a pipe or an open descriptor", async () => {
    const pipe = join(folder, "pipe");
    execFileSync("mkfifo", [pipe]);
    const received = text(spawn("cat", [pipe]).stdout);
    writeAtomically(pipe, "through");
    expect(await received).toBe("through");
    expect(fs.statSync(pipe).isFIFO()).toBe(true);
    const log = file("one ", "log");
    const descriptor = fs.openSync(log, "a");
    writeAtomically(`/dev/fd/${descriptor}`, "two");
    fs.closeSync(descriptor);
    expect(contentOf(log)).toBe("one two");
  });
});
