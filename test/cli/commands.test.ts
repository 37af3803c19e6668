import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { DenseMatrix, Random } from "../../lib/src/index.js";
import { readImage, readMatrix, writeMatrix } from "../../lib/src/io/index.js";
import { root } from "../../scripts/setup/paths.mjs";
import { commandFolder, main } from "./run.js";

// The expected values are those that examples/README.md says the files were made with.
const { folder, at, run, json } = commandFolder();
const lines = (name) => readFileSync(at(name), "utf8").trim().split(/\r?\n/);

it("recover finds the table's two causes, and predict matches columns by name", async () => {
  const fit = await json(
    "recover process.csv --target YIELD --lambda 8 --intercept --standardize --out m.json --out x.csv",
  );
  expect(fit.support.map((j) => fit.features[j])).toEqual(["temperature", "ph"]);
  expect(fit.x[0]).toBeCloseTo(0.8, 1);
  expect(lines("x.csv").map((line) => line.split(",")[0])).toEqual(["name", ...fit.features, "(intercept)"]);
  writeFileSync(at("new.csv"), "note;PH;Temperature\nfirst;7,5;70\n");
  const { predictions } = await json("predict m.json new.csv");
  expect(predictions[0]).toBeCloseTo(fit.intercept + 70 * fit.x[0] + 7.5 * fit.x[3], 10);
  expect((await json("predict m.json process.csv")).rmse).toBeCloseTo(fit.residual / Math.sqrt(60), 10);
  expect((await run("predict m.json record.csv")).stderr).toMatch(/temperature/);
});

it("recover takes two files, and a variable of a file", async () => {
  writeFileSync(
    at("both.json"),
    JSON.stringify({
      A: [
        [1, 0, 1, 2],
        [0, 1, 1, -1],
      ],
      b: [3, 3],
    }),
  );
  const { stdout } = await run("recover both.json:A both.json:b --p 1/2 --out x.npy");
  expect(stdout).toMatch(/1 of 4 columns.*converged\n +column 3 +3\n/);
  expect([...readMatrix(at("x.npy")).data].map(Math.round)).toEqual([0, 0, 3, 0]);
  expect((await run("recover both.json both.json:b")).stderr).toMatch(/A.*b/s);
});

it("classify keeps a table's own labels, and LIBSVM's", async () => {
  const fit = await json("classify batches.csv --target grade --epsilon 0.1 --out c.json");
  expect(fit.classes).toEqual(["fail", "pass"]);
  expect(fit.loss).toBeLessThan(0.1 + 1e-6);
  const { stdout, stderr } = await run("predict c.json batches.csv");
  const guesses = stdout
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(",")[0]);
  const right = lines("batches.csv")
    .slice(1)
    .filter((line, i) => line.endsWith(guesses[i]));
  expect(right.length).toBeGreaterThanOrEqual(54);
  expect(Number(/accuracy (.*)/.exec(stderr)[1])).toBeCloseTo(right.length / 60, 5);
  writeFileSync(at("train"), "+1 1:1 3:1\n-1 2:1 3:1\n+1 1:1\n-1 3:1\n");
  writeFileSync(at("test"), "+1 1:1\n-1 2:1\n");
  await json("classify train --out svm.json");
  expect(await json("predict svm.json test")).toMatchObject({ predictions: [1, -1], accuracy: 1 });
});

it("classify learns from folders of raw mail", async () => {
  const bodies = {
    ham: ["the meeting is today", "notes from the meeting", "lunch today"],
    spam: ["win the lottery today", "lottery notes", "free lottery lunch"],
  };
  for (const [name, texts] of Object.entries(bodies)) {
    mkdirSync(at(`mail/${name}`), { recursive: true });
    for (const [i, text] of texts.entries())
      writeFileSync(at(`mail/${name}/${i}`), `Subject: hello\n\n${text}\n`);
  }
  for (const data of ["mail", "mail/spam mail/ham", "--ham mail/ham --spam mail/spam"]) {
    expect((await run(`classify ${data} --out filter.json`)).stdout).toMatch(
      /^1 of .* 6 messages.*\n +lotteri +2\n/,
    );
  }
  expect((await json("predict filter.json mail/ham mail/spam/0")).predictions).toEqual([
    "ham",
    "ham",
    "ham",
    "spam",
  ]);
});

it("complete fills a grid and keeps its names, and reads triplets", async () => {
  expect((await json("complete ratings.csv --out filled.csv")).rank).toBe(2);
  const [given, filled] = ["ratings.csv", "filled.csv"].map((name) =>
    lines(name).map((line) => line.split(",")),
  );
  expect(filled[0]).toEqual(given[0]);
  for (let i = 1; i < given.length; i++) {
    expect(filled[i][0]).toBe(given[i][0]);
    for (let j = 1; j <= 12; j++)
      expect(Number(filled[i][j])).toBeCloseTo(
        given[i][j] === "" ? Math.round(filled[i][j]) : Number(given[i][j]),
        5,
      );
  }
  writeFileSync(at("votes.csv"), "who,what,stars\nb,x,2\nb,y,4\na,x,1\na,y,2\n=1+1,x,3\n");
  await json("complete votes.csv --triplets --rank 1 --out votes.json --out votes-filled.csv");
  expect(lines("votes-filled.csv")[1]).not.toMatch(/^"?=/);
  writeFileSync(at("ask.csv"), "who,what\n=1+1,y\n");
  expect((await json("predict votes.json ask.csv")).predictions[0]).toBeCloseTo(6, 5);
});

it("identify finds the record's poles, and predict simulates it", async () => {
  const { order, poles } = await json("identify record.csv --epsilon auto --out s.json");
  expect(order).toBe(2);
  expect(poles[0].real).toBeCloseTo(0.55, 2);
  expect((await json("predict s.json record.csv")).rmse).toBeLessThan(0.025);
});

it("denoise brings the disc nearer", async () => {
  expect((await json("denoise noisy.png --out clean.png")).sigma).toBeCloseTo(15, -0.8);
  const error = (name) =>
    Math.hypot(
      ...readImage(at(name)).channels[0].data.map(
        (value, k) => value - (Math.hypot((k % 48) - 24, Math.floor(k / 48) - 24) < 15 ? 180 : 70),
      ),
    );
  expect(error("clean.png")).toBeLessThan(0.7 * error("noisy.png"));
});

it("pca names its loadings, and predict gives scores with the explained variance", async () => {
  const fit = await json("pca process.csv --nonzeros 2 --standardize --out p.json");
  expect(fit.supports[0].map((j) => fit.features[j])).toEqual(["temperature", "yield"]);
  const { predictions } = await json("predict p.json process.csv");
  expect(predictions.reduce((sum, [score]) => sum + score ** 2, 0) / 59).toBeCloseTo(
    fit.explainedVariance[0],
    8,
  );
});

it.each(["recover", "classify", "complete", "identify", "denoise", "deblur", "inpaint", "pca", "predict"])(
  "%s --help shows an example",
  async (name) => {
    const { code, stdout } = await run(`${name} --help`);
    expect(code).toBe(0);
    expect(stdout).toContain(`Examples:\n  quasinorm ${name} `);
  },
);

it.each([
  ["recover absent.csv --target y", /absent\.csv/],
  ["recover process.csv", /--target.*temperature/],
  ["recover process.csv --target yield", /--epsilon: 0 is unreachable.*\n.*--lambda auto/],
  ["recover process.csv --target yield --lambda 0,5", /must be a number or auto/],
  ["recover process.csv --target yield --lambda 1 --max-iterations 0", /--max-iterations: must be/],
  ["recover process.csv --target yield --lambda 1 --out process.csv", /also an input/],
  ["recover process.csv --target yield --lambda 1 --out nowhere/x.csv", /nowhere/],
  ["pca batches.csv", /batches\.csv.*\n.*--ignore "grade"/],
  ["predict process.csv process.csv", /not a saved model/],
  ["frobnicate", /unknown command/],
])("%s exits with 2", async (line, message) => {
  const { code, stdout, stderr } = await run(line);
  expect(stderr).toMatch(message);
  expect([code, stdout]).toEqual([2, ""]);
});

it("exits with 3 when cut short, and still writes", async () => {
  const { code, stdout } = await run("complete ratings.csv --max-iterations 1 --json --out early.json");
  expect([code, JSON.parse(stdout).status, existsSync(at("early.json"))]).toEqual([
    3,
    "max-iterations",
    true,
  ]);
});

it("dies of Ctrl-C in the middle of a solve, and leaves no file", async () => {
  const random = new Random(1);
  writeMatrix(
    at("hard.npy"),
    DenseMatrix.from(300, 300, () => (random.uniform() < 0.5 ? Number.NaN : random.normal())),
  );
  const before = readdirSync(folder);
  const child = spawn(
    process.execPath,
    [main, "complete", "hard.npy", "--method", "admm", "--out", "never.csv"],
    { cwd: folder },
  );
  await sleep(1000);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect(readdirSync(folder)).toEqual(before);
});

const shared = join(root, "..", "shared", "data");
describe.skipIf(!existsSync(shared))("on outside data", () => {
  it("runs the diabetes, heart and dryer files", async () => {
    const diabetes = await json(
      `recover ${shared}/tables/diabetes.csv --target y --lambda auto --intercept --standardize`,
    );
    expect(diabetes.support.map((j) => diabetes.features[j])).toEqual(expect.arrayContaining(["bmi", "s5"]));
    const { weights, bias } = await json(`classify ${shared}/tables/heart_scale --epsilon 0.45`);
    const losses = readFileSync(`${shared}/tables/heart_scale`, "utf8")
      .trim()
      .split("\n")
      .map((line) => {
        const [label, ...pairs] = line.trim().split(" ");
        const score = pairs
          .map((pair) => pair.split(":"))
          .reduce((sum, [j, value]) => sum + weights[j - 1] * value, bias);
        return Math.max(0, 1 - label * score);
      });
    expect(losses.reduce((sum, loss) => sum + loss) / 270).toBeCloseTo(0.45, 6);
    expect((await json(`identify ${shared}/daisy/dryer.dat --epsilon auto --remove-offset`)).stable).toBe(
      true,
    );
  });
});
