import { describe, expect, it } from "vitest";
import { fit, InputError, Random } from "../../lib/src/index.js";
import {
  loadFit,
  loadModel,
  parseFit,
  parseModel,
  readTable,
  saveModel,
  stringifyModel,
} from "../../lib/src/io/index.js";
import { scratch } from "../io/scratch.js";
import { clouds, houses, times } from "./fit-tables.js";

const { file } = scratch();
const notesOf = (...given) => fit(...given).notes.join("\n");

describe("the table as it comes", () => {
  const rows = houses(120, 0).map((row, i) => ({
    id: 1000 + i,
    ref: `H-${i}`,
    remark: `seen on visit ${i}`,
    country: "NZ",
    blank: null,
    ...row,
    luck: i % 10 ? String(row.luck) : "NA",
    sold: new Date(Date.UTC(2020, 0, 1 + ((37 * i) % 365))),
    price: i % 40 ? row.price + 0.01 * ((37 * i) % 365) : null,
  }));
  const before = structuredClone(rows);
  const model = fit(rows, "PRICE");

  it("says each thing that it did, and changes no input", () => {
    expect(model.notes).toEqual([
      "Dropped 3 rows with no target.",
      'Set aside as ids, with a different value in most rows: "id", "ref".',
      'Set aside as free text: "remark".',
      'Set aside as constant: "country".',
      'Set aside as empty: "blank".',
      'Categories, each entering or leaving whole: "region", "colour".',
      'Dates became days since 1970-01-01: "sold".',
      'Filled 12 gaps with the column\'s mean: "luck".',
    ]);
    expect(model.coefficients.sold).toBeCloseTo(0.01, 10);
    expect(rows).toEqual(before);
  });

  it("predicts raw rows with gaps, other spellings and new categories", () => {
    const used = rows.filter(({ price }) => price !== null);
    const average = (entry) => used.reduce((total, row) => total + entry(row), 0) / used.length;
    const row = { area: 50, age: 1, region: "south", sold: "2020-01-11" };
    const warnings = [];
    const changes = [
      {},
      { region: " South", area: "50", sold: "Jan 11, 2020" },
      { age: null },
      { region: "moon" },
      { region: "" },
    ];
    const guesses = model.predict(
      changes.map((change) => ({ ...row, ...change })),
      { onWarning: (text) => warnings.push(text) },
    );
    const [meanAge, meanEffect] = [
      average(({ age }) => age),
      average(({ region }) => ({ north: 0, south: 4, west: -2 })[region]),
    ];
    expect([...guesses]).toEqual(
      [111.1, 111.1, 114.1 - 3 * meanAge, 107.1 + meanEffect, 107.1].map((value) => expect.closeTo(value, 7)),
    );
    expect(warnings).toEqual([expect.stringMatching(/"region" has new values.*"moon"/)]);
    expect(() => model.predict([{ area: 50, age: 1 }])).toThrow(
      /lacks 2 columns that the model uses: "region", "sold"/,
    );
    expect(() => model.predict([{ ...row, area: "large" }])).toThrow(/"area" must hold numbers/);
  });

  it("saves all of it", () => {
    const path = file("", "model.json");
    saveModel(path, model);
    for (const loaded of [loadFit(path), loadModel(path)]) {
      expect(loaded).toMatchObject({
        kind: "regression",
        features: model.features,
        coefficients: model.coefficients,
        status: "converged",
      });
      expect(loaded.predict([...rows, { ...rows[1], region: "moon", age: null }])).toEqual(
        model.predict([...rows, { ...rows[1], region: "moon", age: null }]),
      );
    }
    const classes = fit(clouds(60, 3, 0.3), "kind");
    expect(parseFit(stringifyModel(classes)).probabilities(clouds(9, 3, 1))).toEqual(
      classes.probabilities(clouds(9, 3, 1)),
    );
  });

  it("gives a file the model of its records", () => {
    const cell = (value) => (value instanceof Date ? value.toJSON() : String(value ?? "").replace(".", ","));
    const table = readTable(
      file(
        [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(cell))]
          .map((row) => row.join(";"))
          .join("\n"),
      ),
    );
    expect(fit(table, "price").coefficients).toEqual(model.coefficients);
    expect(model.predict(table)).toEqual(model.predict(rows));
  });
});

it("opens version 2, written from its description and not by the code", () => {
  const saved = {
    ...{
      format: "quasinorm-model",
      version: 2,
      kind: "classification",
      classes: ["no", "yes"],
      named: true,
      width: 3,
      base: [0.5],
    },
    terms: [
      { name: "day", index: 0, type: "date", dateOrder: "day-first", centre: 10, weights: [0.1] },
      {
        name: "town",
        index: 2,
        type: "category",
        levels: ["a", "b"],
        effects: [[0], [-4]],
        gap: [1],
        otherwise: [-1],
        pooled: false,
      },
    ],
  };
  const model = parseModel(JSON.stringify(saved));
  const rows = [
    { day: "01/02/1970", town: "b" },
    { day: null, town: null },
    { day: "11/01/1970", town: "z" },
  ];
  expect(model.probabilities(rows).map(([no, yes]) => Math.log(yes / no))).toEqual(
    [-1.4, 1.5, -0.5].map((odds) => expect.closeTo(odds, 10)),
  );
  saved.terms[1].effects.pop();
  expect(() => parseModel(JSON.stringify(saved))).toThrow(/"terms\[1\]\.effects" must be a list of 2 rows/);
});

it("keeps a column that counts unless its name says that it is an id, and takes numbers for categories if told", () => {
  const rows = times(40, (i) => ({ dose: i, zone: i % 4, y: 0.5 * i + [0, 9, -3, 4][i % 4] }));
  expect(fit(rows, "y", { categories: ["zone"] }).coefficients).toMatchObject({
    dose: expect.closeTo(0.5, 9),
    "zone=1": expect.closeTo(9, 9),
  });
  expect(
    notesOf(
      rows.map(({ dose, ...row }) => ({ PassengerId: dose, ...row })),
      "y",
    ),
  ).toMatch(/an id.*"PassengerId"/);
});

it("takes a few words among numbers for gaps, frequent gaps for a category, and pools rare values", () => {
  const rows = houses(200, 0).map((row, i) => ({
    ...row,
    luck: i === 3 ? "unknown" : row.luck,
    region: row.region === "west" ? null : i % 80 === 0 ? `isle ${i}` : row.region,
  }));
  const model = fit(rows, "price");
  expect(model.coefficients["region=(missing)"]).toBeCloseTo(-2, 1);
  expect(model.notes.join()).toMatch(
    /Rare values share.*"luck" has 1 cell without a finite number, such as "unknown"/,
  );
  const [isle, unseen] = model.predict([rows[0], { ...rows[0], region: "moon" }]);
  expect(unseen).toBe(isle);
});

it("warns of a column that gives the target away, and of no other", () => {
  expect(
    notesOf(
      houses().map((row) => ({ ...row, tax: Math.exp(row.price / 9) })),
      "price",
    ),
  ).toMatch(/Warning: "tax" alone/);
  expect(
    notesOf(
      clouds(90, 3, 0.7).map((row, i) => ({ ...row, code: 7 * (i % 3) })),
      "kind",
    ),
  ).toMatch(/Warning: "code" alone/);
  expect(notesOf(houses(), "price") + notesOf(clouds(90, 3, 0.7), "kind")).not.toMatch(/Warning/);
});

it("finds such a column in a long table too", () => {
  const table = houses(6000);
  expect(
    notesOf(
      table.map((row) => ({ ...row, tax: Math.exp(row.price / 9) })),
      "price",
    ),
  ).toMatch(/Warning: "tax" alone/);
  expect(
    notesOf(
      table.map((row) => ({ ...row, dear: row.price > 110 })),
      "dear",
    ),
  ).toMatch(/Warning: "price" alone/);
});

it("scores a column whose spread has no finite inverse as it does in any other unit", () => {
  const [plain, tiny] = [1, 1e-309].map((unit) =>
    fit(
      houses().map((row) => ({ ...row, luck: unit * row.luck })),
      "price",
    ),
  );
  expect(tiny.features).toEqual(plain.features);
  expect(tiny.heldOut.full.error / plain.heldOut.full.error).toBeCloseTo(1, 1);
});

describe("the kind", () => {
  const X = times(60, (i) => [i, Math.sin(i)]);
  it.each([
    ["two numbers", (i) => (i > 20 ? 1 : -1), "classification"],
    ["a short run of whole numbers", (i) => Math.floor(i / 15), "classification"],
    ["many whole numbers", (i) => Math.floor(i / 3), "regression"],
    ["a few amounts", (i) => [5, 50, 500][i % 3], "regression"],
    ["numbers as text", (i) => `${i / 7}`, "regression"],
  ])("of %s", (_, entry, kind) => {
    expect(fit(X, times(60, entry)).kind).toBe(kind);
  });

  it("can be forced", () => {
    expect(
      fit(
        X,
        times(60, (i) => Math.floor(i / 15)),
        { kind: "regression" },
      ).kind,
    ).toBe("regression");
    expect(
      fit(
        X,
        times(60, (i) => [5, 50, 500][i % 3]),
        { kind: "classification" },
      ).classes,
    ).toEqual([5, 50, 500]);
  });
});

describe("the edges", () => {
  const rows = houses(30);
  const withPrice = (price) => rows.map((row, i) => ({ ...row, price: price(i) }));

  it("a constant target is that constant", () => {
    expect(
      fit(
        withPrice(() => 0.1),
        "price",
      ),
    ).toMatchObject({ status: "converged", features: [], intercept: 0.1 });
  });

  it("three rows on a line give the line", () => {
    const model = fit([[1], [2], [4]], [3, 5, 9]);
    expect([model.coefficients.x0, model.intercept]).toEqual([2, 1].map((value) => expect.closeTo(value, 9)));
  });

  it("folds may differ in whether they have rows enough for every column", () => {
    for (const count of [16, 17, 18]) {
      const exact = houses(count).map(({ area, age }) => ({ area, age, price: area - age }));
      expect(fit(exact, "price").heldOut.full.score).toBeCloseTo(1, 3);
    }
  });

  it("a class with one row is fitted, and not scored", () => {
    const model = fit(
      clouds(40, 2, 0.2).map((row, i) => (i ? row : { ...row, kind: "lone" })),
      "kind",
    );
    expect(model).toMatchObject({
      status: "converged",
      classes: ["k0", "k1", "lone"],
      heldOut: { rows: 39 },
    });
    expect(model.notes.join()).toMatch(/one row.*"lone"/);
  });

  it.each([
    ["one class", [withPrice(() => "a"), "price"], /^target: has one class only, "a"/],
    ["an id as the target", [withPrice((i) => `p${i}`), "price"], /^target: has 30 different values/],
    ["text for a regression", [rows, "region", { kind: "regression" }], /^target: holds text/],
    ["two rows", [rows.slice(0, 2), "price"], /^data: has 2 rows with a target/],
    ["no targets", [withPrice(() => null), "price"], /^data: has 0 rows with a target/],
    [
      "one row of each class",
      [clouds(6, 3, 1), "kind", { weights: [1, 1, 1, 0, 0, 0] }],
      /^target: has one row of each class/,
    ],
    ["no rows", [[], "price"], /^data: has no rows/],
    [
      "no usable column",
      [times(20, (i) => ({ id: i, k: 1, y: i / 3 })), "y"],
      /^data: has no usable column.*"id".*"k"/,
    ],
    ["an unknown target", [rows, "cost"], /^target: there is no column "cost"; the columns are "area"/],
    ["a short target", [rows, [1, 2]], /^target: has length 2, but the data have 30 rows/],
    ["a negative weight", [rows, "price", { weights: new Random().normals(30) }], /^weights: entry \d+ is -/],
    [
      "an unknown class",
      [rows, "region", { classWeights: { east: 2 } }],
      /^classWeights: there is no class "east"/,
    ],
    [
      "a column in two groups",
      [rows, "price", { groups: [["age"], ["age", "area"]] }],
      /^groups: "age" is in two/,
    ],
    ["more kept than asked for", [rows, "price", { nonzeros: 1, keep: ["age", "area"] }], /^nonzeros: is 1/],
    ["too many folds", [rows, "price", { folds: 31 }], /^folds: is 31/],
    [
      "ragged rows",
      [
        [[1, 2], [3]],
        [1, 2],
      ],
      /^data: row 1 is not a list of 2/,
    ],
    ["a misspelt option", [rows, "price", { nonzero: 2 }], /^nonzero: is not an option/],
  ])("%s is refused", (_, given, message) => {
    expect(() => fit(...given)).toThrow(message);
    expect(() => fit(...given)).toThrow(InputError);
  });
});

it("takes a word's other spellings for the word, but keeps codes apart", () => {
  const rows = houses(80, 0);
  const typed = rows.map((row, i) => ({
    ...row,
    region: { 2: "SOUTH", 3: "West.", 4: "ｎｏｒｔｈ" }[i] ?? row.region,
  }));
  expect(fit(typed, "price").coefficients).toEqual(fit(rows, "price").coefficients);
  expect(notesOf(typed, "price")).toMatch(/"SOUTH" was taken for "south"/);
  expect(fit(typed, "region").classes).toEqual(["north", "south", "west"]);
  expect(
    fit(
      rows.map((row, i) => ({ ...row, gene: ["AA", "Aa", "aa"][i % 3] })),
      "gene",
    ).classes,
  ).toHaveLength(3);
});

it("keeps numbers beside one frequent word as numbers, and a few numbers beside a word as a category", () => {
  const rows = houses(60).map((row, i) => ({
    ...row,
    luck: i % 3 ? row.luck : "<LOD",
    kids: i % 20 ? i % 3 : "3+",
  }));
  expect(notesOf(rows, "price")).toMatch(/whole: "region", "colour", "kids".*"luck" has 20 cells without/s);
});
