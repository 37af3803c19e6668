import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { emailStems } from "../../lib/src/text/index.js";
import {
  dataPath,
  loadDiabetes,
  loadDigits,
  loadPhoto,
  loadRiver,
  loadSpamCorpus,
} from "../../notebooks/kit/src/index.js";
import { filesUnder } from "../../scripts/setup/files.js";
import { cacheDirectory } from "../../scripts/setup/paths.mjs";
import { captureOutputs } from "./kernel.js";

// `npm test` fetches the data first. Sums and single values are those that NumPy and Pillow read.
const sum = (values: Float64Array) => values.reduce((total, value) => total + value, 0);

it("says how to get a missing data set", () => {
  expect(() => dataPath("absent")).toThrow(/data\/fetched\/absent is missing.*npm run data/);
});

describe("the spam corpus", () => {
  const outputs = captureOutputs();
  const cache = join(cacheDirectory, "spam-stems.json");

  it("is whole and in order, replaces a cache of other code, and reuses its own", async () => {
    writeFileSync(cache, JSON.stringify({ key: "other code", texts: Array(6046).fill("stale") }));
    const corpus = await loadSpamCorpus();
    const ids = corpus.map(({ id }) => id);
    expect(ids).toEqual([...new Set(ids)].sort());
    expect([corpus.length, corpus.filter(({ spam }) => spam).length]).toEqual([6046, 1896]);
    const [firstSpam] = filesUnder(dataPath("spam-assassin/spam-1"));
    const stems = await emailStems(readFileSync(firstSpam));
    expect(stems).toContain("insur");
    expect(corpus[4150]).toEqual({ id: "spam-1/00001", spam: true, stems });
    expect(outputs.at(-1)?.data["text/plain"]).toBe("Reading emails: 6046/6046");

    const written = statSync(cache).ino;
    expect(JSON.stringify(await loadSpamCorpus()) === JSON.stringify(corpus)).toBe(true);
    expect(statSync(cache).ino).toBe(written);
  });
});

describe("the photographs", () => {
  it("have their pixels and channels in place", () => {
    const camera = loadPhoto("camera");
    expect([camera.rows, camera.columns, sum(camera.data), camera.get(100, 300)]).toEqual([
      512, 512, 33832495, 207,
    ]);
    const { red, green, blue } = loadPhoto("colour");
    expect([red, green, blue].map(({ data }) => sum(data))).toEqual([37109758, 27724204, 25290362]);
  });

  it.each([1, 64, 96, 384])("shrink to %i pixels by averaging boxes", (size) => {
    const full = loadPhoto("camera");
    const small = loadPhoto("camera", { size });
    expect([small.rows, small.columns]).toEqual([size, size]);
    // Tripling every pixel makes each of these boxes a whole number of pixels wide.
    const box = (3 * 512) / size;
    const expected = new Float64Array(size * size);
    for (let i = 0; i < 3 * 512; i++) {
      for (let j = 0; j < 3 * 512; j++) {
        expected[Math.floor(i / box) * size + Math.floor(j / box)] += full.get(
          Math.floor(i / 3),
          Math.floor(j / 3),
        );
      }
    }
    expect(small.data.every((value, k) => Math.abs(value - expected[k] / box ** 2) < 1e-9)).toBe(true);
  });

  it("refuse an unknown name or an impossible size", () => {
    expect(() => loadPhoto("color" as never)).toThrow(/"camera" or "colour"/);
    for (const size of [0, 1.5, 513]) expect(() => loadPhoto("camera", { size })).toThrow(/from 1 to 512/);
  });
});

it("reads the diabetes table unscaled", () => {
  const { X, y, names } = loadDiabetes();
  expect([X.rows, X.columns, y.length, names[2]]).toEqual([442, 10, 442, "bmi"]);
  expect([...X.row(0), y[0]]).toEqual([59, 2, 32.1, 101, 157, 93.2, 38, 4, 4.8598, 87, 151]);
  expect(sum(X.data)).toBeCloseTo(276404.2336, 6);
  expect(sum(y)).toBe(67243);
});

it("reads the river", () => {
  const columns = Object.values(loadRiver());
  expect(columns.map((column) => [column.length, column[0], column.at(-1)])).toEqual([
    [3653, 1, 0.3],
    [3653, -16.5, 3.95],
    [3653, 143, 30.5],
  ]);
});

it("reads the digits", () => {
  const { images, labels } = loadDigits();
  expect([images.rows, images.columns, sum(images.data)]).toEqual([1797, 64, 561718]);
  expect([...images.row(0).subarray(0, 8)]).toEqual([0, 0, 5, 13, 9, 1, 0, 0]);
  const counts = Array.from({ length: 10 }, (_, digit) => labels.filter((label) => label === digit).length);
  expect(counts).toEqual([178, 182, 177, 183, 181, 182, 181, 179, 174, 180]);
});
