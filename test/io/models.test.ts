import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import {
  classify,
  complete,
  identify,
  QuasinormError,
  Random,
  recover,
  sparsePca,
} from "../../lib/src/index.js";
import { parseModel, stringifyModel } from "../../lib/src/io/index.js";

const random = new Random(1);
const X = Array.from({ length: 12 }, () => [...random.normals(4)]);
const y = X.map((row) => 2 * row[1] + 1);
const u = random.normals(40);
const results = {
  regressor: [recover(X, y, { lambda: 0.1, intercept: true }), (model) => model.predict(X)],
  classifier: [
    classify(
      X,
      y.map((value) => (value > 1 ? "up" : "down")),
    ),
    (model) => [model.scores(X), model.predict(X)],
  ],
  "low-rank": [
    complete(
      [
        [1, 2, null],
        [2, 4, null],
        [3, null, null],
      ],
      { rank: 1 },
    ),
    (model) => model.matrix.data,
  ],
  system: [
    identify(
      u,
      u.map((_, t) => 0.5 * (u[t - 1] ?? 0)),
      { length: 8 },
    ),
    (model) => [model.simulate(u), model.poles, model.impulseResponse],
  ],
  principal: [
    sparsePca(X, { components: 2, nonzeros: 2, standardize: true }),
    (model) => model.transform(X).data,
  ],
};

it.each(Object.keys(results))(
  "a %s model behaves the same after loading, and saves the same again",
  (kind) => {
    const [result, use] = results[kind];
    const text = stringifyModel(result, { target: "t" });
    const loaded = parseModel(text);
    expect(loaded).toMatchObject({ kind, status: "converged", names: { target: "t" } });
    expect(JSON.stringify(use(loaded))).toBe(JSON.stringify(use(result)));
    expect(stringifyModel(loaded)).toBe(text);
  },
);

it("reads version 1, written from its description and not by the code", () => {
  const saved = JSON.parse(readFileSync(new URL("fixtures/models-v1.json", import.meta.url), "utf8"));
  const [regressor, classifier, lowRank, system, principal] = saved.map((model) =>
    parseModel(JSON.stringify(model)),
  );
  expect([...regressor.predict([[9, 2, 9]])]).toEqual([7]);
  expect(
    classifier.predict([
      [1, 0],
      [0, 1],
    ]),
  ).toEqual(["spam", "ham"]);
  expect(lowRank.matrix.to2DArray()).toEqual([
    [3, Number.NaN],
    [6, Number.NaN],
  ]);
  expect([...system.simulate([2, 1, 1])]).toEqual([10, 12, 11]);
  expect(principal.transform([[5, 9]]).to2DArray()).toEqual([[2]]);
});

it("refuses a newer version, and names a wrong field", () => {
  const saved = JSON.parse(stringifyModel(results.regressor[0]));
  const parse = (change) => () => parseModel(JSON.stringify({ ...saved, ...change }), "m.json");
  expect(parse({ version: 99 })).toThrow(/^m\.json: has format version 99/);
  expect(parse({ support: [4] })).toThrow(/"support"/);
  expect(parse({ size: 2 ** 40 })).toThrow(/limit/);
  expect(() => stringifyModel(results.regressor[0], { features: ["one"] })).toThrow(
    /"names.features".* 4 strings/,
  );
  expect(() => stringifyModel({ x: u })).toThrow(/must be a result/);
});

it("throws only its own errors on damaged files", () => {
  const tokens = ["null", "-1", "0", "1e999", "1e9", "[]", "{}", '"a"', "[[]]", "0.5"];
  let refused = 0;
  for (const [result] of Object.values(results)) {
    const parts = stringifyModel(result).split(/(-?\d[\d.e-]*|\[[^[\]]*\])/);
    for (let trial = 0; trial < 400; trial++) {
      try {
        parseModel(
          parts
            .with(2 * random.integer(1, parts.length >> 1) - 1, tokens[random.integer(0, tokens.length - 1)])
            .join(""),
        );
      } catch (error) {
        expect(error).toBeInstanceOf(QuasinormError);
        refused++;
      }
    }
  }
  expect(refused).toBeGreaterThan(1000);
});
