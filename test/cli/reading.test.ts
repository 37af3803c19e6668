// What the command makes of a table's ids, names and faults, and what a model remembers of it.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { loadModel, readImage, readMatrix, stringifyModel, writeMatrix } from "../../lib/src/io/index.js";
import { linearRows } from "../io/saved-tables.js";
import { commandFolder } from "./run.js";

const { at, run, json } = commandFolder();
const write = (name, lines) => writeFileSync(at(name), `${lines.join("\n")}\n`);
const read = (name) => readFileSync(at(name), "utf8").trim().split("\n");
const near = (values) => values.map((value) => (value === null ? null : expect.closeTo(value, 4)));
/** y = 3a − 2c */
const rows = (line) => linearRows.map(([a, b, c, y], i) => line({ a, b, c, y, i }));
const targets = rows(({ y }) => y);

describe("a model remembers", () => {
  it.each(["classify train.svm", "fit train.svm"])("LIBSVM's index base, after %s", async (line) => {
    write(
      "train.svm",
      rows(({ a, b, i }) => `${a > 0 ? 1 : -1} ${i === 3 ? "0:1 " : ""}1:${b} 2:${Math.sign(a - 0.1)}`),
    );
    write("test.svm", ["1 1:-5 2:1", "-1 1:5 2:-1"]);
    await json(`${line} --out m.json`);
    expect(await json("predict m.json test.svm")).toMatchObject({ predictions: [1, -1], accuracy: 1 });
  });

  it("its columns, and still scores a LIBSVM file when its own labels came from a second file", async () => {
    write("train.svm", ["0 1:1", "0 1:-1 2:1", "0 1:-1", "0 1:1 2:1"]);
    write("labels.csv", [1, -1, -1, 1]);
    write("test.svm", ["1 1:1", "1 1:-1"]);
    await json("classify train.svm labels.csv --out m.json");
    expect(await json("predict m.json test.svm")).toMatchObject({ predictions: [1, -1], accuracy: 0.5 });
  });

  it("that its features counted from 1, and warns of an index 0", async () => {
    write("train.svm", ["1 1:1", "-1 1:-1 2:1", "-1 1:-1", "1 1:1 2:1"]);
    write("test.svm", ["1 0:-9 1:1", "-1 0:9 1:-1"]);
    await json("classify train.svm --out m.json");
    expect((await run("predict m.json test.svm")).stderr).toMatch(
      /index 0 was left out of 2 rows.*--index-base 0\n.*accuracy 1/,
    );
    expect((await json("predict m.json test.svm --index-base 0")).predictions).toEqual([-1, 1]);
  });

  it("the columns that were chosen and ignored, in a table without names", async () => {
    write(
      "bare.csv",
      rows(({ a, b, c, y }) => [b, y, a, c]),
    );
    write(
      "no-target.csv",
      rows(({ a, b, c }) => [b, a, c]),
    );
    write(
      "chosen.csv",
      rows(({ a, c }) => [c, a]),
    );
    await json("recover bare.csv --target 2 --features 4,3 --out m.json");
    for (const name of ["bare", "no-target", "chosen"])
      expect((await json(`predict m.json ${name}.csv`)).predictions).toEqual(near(targets));
    const model = loadModel(at("m.json"));
    expect(JSON.parse(stringifyModel(model)).reading).toMatchObject({ width: 4, columns: [3, 2], target: 1 });
  });

  it("its decimal mark, but only for data in the same layout", async () => {
    write("german.csv", ["month;x;y", "01.2022;769;1.538", "02.2022;2.415;4.830", "10.2022;1.386;2.772"]);
    expect((await run("recover german.csv --target y --ignore month")).stderr).toMatch(
      /"2.415".*add --decimal \. or --decimal ,/,
    );
    expect((await run("fit german.csv --target y")).stderr).toMatch(/add --decimal/);
    await json("recover german.csv --target y --ignore month --decimal , --out m.json");
    write("same.csv", ["month;x", "11.2022;1.500"]);
    write("other.csv", ["month,x", "11.2022,1.500"]);
    expect((await json("predict m.json same.csv")).predictions).toEqual(near([3000]));
    expect((await json("predict m.json other.csv")).predictions).toEqual(near([3]));
  });

  it("the rows that were skipped, where new data have them too", async () => {
    const lines = ["a,c,y", ...rows(({ a, c, y }) => [a, c, y])];
    write("logged.csv", ["1,2,3", "4,5,6", ...lines]);
    write("clean.csv", lines);
    await json("recover logged.csv --skip-rows 2 --target y --out m.json");
    for (const name of ["logged", "clean"])
      expect((await json(`predict m.json ${name}.csv`)).predictions).toEqual(near(targets));
  });

  it("its labels in any spelling, and warns of others", async () => {
    write("train.csv", ["x,ok", "1,TRUE", "2,true", "-1,FALSE", "-2,FALSE"]);
    await json("classify train.csv --target ok --out m.json");
    for (const [yes, no] of [
      ["True", "False"],
      ["1", "0"],
      ["yes", "no"],
    ]) {
      write("test.csv", ["x,ok", `3,${yes}`, `-3,${no}`]);
      expect((await json("predict m.json test.csv")).accuracy).toBe(1);
    }
    write("test.csv", ["x,ok", "3,good", "-3,FALSE"]);
    expect((await run("predict m.json test.csv")).stderr).toMatch(
      /1 row counted as wrong.*"good".*accuracy 0.5/s,
    );
  });

  it("that a column was in percent", async () => {
    write("shares.csv", ["share,y", "10%,1", "35%,3.5"]);
    write("bare.csv", ["share", "35"]);
    await json("recover shares.csv --target y --out m.json");
    expect((await run("predict m.json bare.csv")).stderr).toMatch(/"share" lacks the % signs/);
  });
});

it("lets only the columns in use decide the decimal mark", async () => {
  write("survey.csv", ["choices,a,c,y", ...rows(({ a, c, y, i }) => [`"1,${i % 3}"`, a, c, y])]);
  expect((await json("recover survey.csv --target y --ignore choices")).x).toEqual(near([3, -2]));
  expect((await json("fit survey.csv --target y")).features).toEqual(["a", "c"]);
  write("versions.csv", ["version;x;y", "1.5;769;1.538", "2.25;2.415;4.830"]);
  expect((await run("recover versions.csv --target y --ignore version")).stderr).toMatch(/add --decimal/);
});

describe("row names", () => {
  const shuffled = (lines) => [...lines.slice(5), ...lines.slice(0, 5)];

  it.each([
    ["", "s"],
    ["sample", "s"],
    ["id", "10"],
  ])("under %j pair X with y", async (heading, prefix) => {
    write("X.csv", [`${heading},a,b,c`, ...rows(({ a, b, c, i }) => [prefix + i, a, b, c])]);
    write("y.csv", [`${heading},y`, ...shuffled(rows(({ y, i }) => [prefix + i, y]))]);
    expect((await json("recover X.csv y.csv")).x).toEqual(near([3, 0, -2]));
    expect((await json("fit X.csv y.csv")).coefficients.a).toBeCloseTo(3, 5);
  });

  it("are not taken from a measured column that both files have", async () => {
    write("X.csv", ["a,c", ...rows(({ a, c, i }) => [a + i / 1000, c])]);
    write("full.csv", [
      "a,c,y",
      ...shuffled(rows(({ a, c, y, i }) => [a + i / 1000, c, y + (3 * i) / 1000])),
    ]);
    expect((await json("recover X.csv full.csv --target y")).x).toEqual(near([3, -2]));
    expect((await json("fit X.csv full.csv --target y")).features).toEqual(["a", "c"]);
  });

  it("that are numbers become data with --no-row-names", async () => {
    write("X.csv", ["id,a,c", ...rows(({ a, c, i }) => [i, a, c])]);
    write("y.csv", ["id,y", ...rows(({ y, i }) => [i, y + i])]);
    expect((await json("recover X.csv y.csv --no-row-names")).x).toEqual(near([1, 3, -2]));
  });

  it("that do not all match are refused, unless position is asked for", async () => {
    write("X.csv", [",a,c", ...rows(({ a, c, i }) => [`s${i}`, a, c])]);
    write("y.csv", [",y", ...rows(({ y, i }) => [`s${i + 2}`, y])]);
    expect(await run("recover X.csv y.csv")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/lacks 2 rows.*"s0", "s1"\n.*--no-row-names/),
    });
    expect((await json("recover X.csv y.csv --no-row-names")).x).toEqual(near([3, -2]));
  });

  it("leave the columns' numbers alone, and the summary names the target", async () => {
    write("named.csv", [",a,c,y,z", ...rows(({ a, b, c, y, i }) => [i, a, c, y, b])]);
    expect((await run("recover named.csv --target 3 --ignore 4")).stdout).toMatch(/target y, residual/);
  });

  it("are copied to predictions when asked", async () => {
    write("ids.csv", ["a,code,c,y", ...rows(({ a, c, y, i }) => [a, `00${i}`, c, y])]);
    await json("recover ids.csv --target y --row-names code --out m.json");
    await json("predict m.json ids.csv --out plain.csv");
    expect((await json("predict m.json ids.csv --keep-row-names --out named.csv")).rowNames[1]).toBe("001");
    expect([read("plain.csv")[0], read("named.csv")[0], read("named.csv")[2].slice(0, 4)]).toEqual([
      "prediction",
      "code,prediction",
      "001,",
    ]);
  });

  const grid = (heading, name) => [
    `${heading},p,q,r`,
    `${name(0)},,2,3`,
    `${name(1)},2,4,6`,
    `${name(2)},3,6,9`,
    `${name(3)},4,8,12`,
  ];

  it("are kept by a completed matrix", async () => {
    write(
      "grid.csv",
      grid("", (i) => `user${i}`),
    );
    write("pairs.csv", ["user0,p", "user3,r", "nobody,p"]);
    await json("complete grid.csv --out plain.csv --out m.json");
    await json("complete grid.csv --keep-row-names --out named.csv");
    expect([read("plain.csv")[0], read("named.csv")[1].slice(0, 6)]).toEqual(["p,q,r", "user0,"]);
    expect(await json("predict m.json pairs.csv")).toMatchObject({
      predictions: near([1, 12, null]),
      unknown: 1,
    });
  });

  it("of pandas' own leave rows numbered from 1, unless they are kept", async () => {
    write("grid.csv", grid("", String));
    write("pairs.csv", ["row,column", "2,q"]);
    await json("complete grid.csv --out m.json");
    expect((await json("predict m.json pairs.csv")).predictions).toEqual(near([4]));
    await json("complete grid.csv --keep-row-names --out m.json");
    expect((await json("predict m.json pairs.csv")).predictions).toEqual(near([6]));
  });

  it("are found in a column of ids, which other commands warn of", async () => {
    write(
      "grid.csv",
      grid("userId", (i) => 1100 + i * i),
    );
    expect(await json("complete grid.csv")).toMatchObject({
      rank: 1,
      features: ["p", "q", "r"],
      rows: ["1100", "1101", "1104", "1109"],
    });
    write("pivot.csv", [
      "who,10,20,35,40",
      ...[1, 2, 3, 4, 5].map((k) => [70 - k * k, k === 2 ? "" : k, 2 * k, 3 * k, k]),
    ]);
    expect(await json("complete pivot.csv")).toMatchObject({ rank: 1, features: ["10", "20", "35", "40"] });
    write("counted.csv", ["X,a,c", ...rows(({ a, c, i }) => [i + 1, a, c])]);
    expect((await run("pca counted.csv --nonzeros 1")).stderr).toMatch(
      /"X" looks like an index.*--row-names X/,
    );
    expect((await run("pca counted.csv --nonzeros 1 --no-row-names")).stderr).toBe("");
    expect((await json("pca counted.csv --nonzeros 1 --row-names X")).features).toEqual(["a", "c"]);
  });
});

describe("a time axis", () => {
  const timed = (name, time, columns = (line) => line) =>
    write(
      name,
      read("record.csv").map((line, i) => `${i ? time(i) : "time"},${columns(line)}`),
    );

  it("is left out of a record, and a jump in it is told", async () => {
    timed("timed.csv", (i) => (i + (i > 50 ? 7 : 0)) / 10);
    const { stdout, stderr } = await run("identify timed.csv --epsilon auto");
    expect(stdout).toMatch(/^Order 2/);
    expect(stderr).toMatch(/"time" was left out.*steps unevenly at row 52/s);
  });

  it("is not taken for the input in silence", async () => {
    timed(
      "level.csv",
      (i) => i / 10,
      (line) => line.split(",")[1],
    );
    expect((await run("identify level.csv --epsilon auto")).stderr).toMatch(
      /the input "time" looks like a time axis.*--input/,
    );
  });
});

describe("triplets", () => {
  it("may have a timestamp, which predict passes over too", async () => {
    write(
      "ratings.dat",
      ["1::1::1", "1::2::2", "2::1::2", "2::2::4", "3::1::3"].map((line, i) => `${line}::97830010${i}`),
    );
    write("test.dat", ["3::2::6::978300200"]);
    await json("complete ratings.dat --triplets --rank 1 --out m.json");
    expect(await json("predict m.json test.dat")).toMatchObject({
      predictions: near([6]),
      rmse: expect.closeTo(0, 4),
    });
  });

  it("that disagree are named as they were written", async () => {
    write("twice.csv", ["user,item,stars", "a,x,1", "NA,y,2", "a,x,3"]);
    expect((await run("complete twice.csv --triplets")).stderr).toMatch(
      /user "a", item "x": 1, 3 on lines 2 and 4\n.*--drop-rows 2/,
    );
    expect((await json("complete twice.csv --triplets --drop-rows 2")).rows).toEqual(["NA", "a"]);
  });
});

it("lists a column's gaps beside its words, so that the rows it names are all that must go", async () => {
  const spoilt = { 1: "high", 3: "", 4: "NA" };
  write("spoilt.csv", ["a,c,y", ...rows(({ a, c, y, i }) => [spoilt[i] ?? a, c, y])]);
  expect((await run("recover spoilt.csv --target y")).stderr).toMatch(
    /"high" is not a number\n.*missing \(2 such cells, in rows 5, 6\)\n.*--drop-rows 3,5,6\n/,
  );
  expect((await json("recover spoilt.csv --target y --drop-rows 3,5,6")).x).toEqual(near([3, -2]));
});

it("gives NaN for a row with a gap or a word, and the other predictions", async () => {
  write("train.csv", ["a,c,y", ...rows(({ a, c, y }) => [a, c, y])]);
  write("new.csv", ["a,c,y", "1,1,1", ",1,5", "2,soon,", "2,1,"]);
  await json("recover train.csv --target y --out m.json");
  expect(await json("predict m.json new.csv")).toEqual({
    predictions: near([1, null, null, 4]),
    unknown: 2,
    rmse: expect.closeTo(0, 6),
  });
  expect((await run("predict m.json new.csv")).stderr).toMatch(
    /2 of 4 predictions are unknown.*row 3, column 1.*row 4, column 2/s,
  );
  write("lacking.csv", ["b,y", "1,2"]);
  expect((await run("predict m.json lacking.csv")).stderr).toMatch(
    /lacks 2 columns that the model uses: "a", "c"/,
  );
});

it("names all the columns at fault, and what to type", async () => {
  write("people.csv", ["sex,age,port,fare,lived", "f,30,C,7,1", "m,,S,8,0", "m,41,S,9,"]);
  const { code, stderr } = await run("classify people.csv --target lived");
  expect(code).toBe(2);
  expect(stderr).toMatch(
    /4 columns.*"sex".*"age".*"port".*"lived".*--ignore "sex,age,port".*quasinorm fit people.csv --target lived\n/s,
  );
  expect((await run("fit people.csv --target lved --ignore sx,age")).stderr).toMatch(
    /has no columns "lved", "sx"/,
  );
});

it("adds up a repeated flag, or refuses it where one column is wanted", async () => {
  expect((await json("pca process.csv --nonzeros 1 --features ph --features yield")).features).toEqual([
    "ph",
    "yield",
  ]);
  for (const line of [
    "fit process.csv --target ph --target yield",
    "pca process.csv --row-names ph --row-names yield",
  ])
    expect(await run(line)).toMatchObject({ code: 2, stderr: expect.stringMatching(/takes one column/) });
});

it("refuses an output before it reads the data", async () => {
  await json("classify batches.csv --target grade --epsilon 0.3 --out m.json");
  expect((await run("predict m.json absent.csv --out p.npy")).stderr).toMatch(
    /p.npy: cannot hold labels that are text/,
  );
});

it("reads standard input", async () => {
  const text = ["a,c,y", ...rows(({ a, c, y }) => [a, c, y])].join("\n");
  expect(JSON.parse((await run("recover - --target y --json", text)).stdout).x).toEqual(near([3, -2]));
  expect((await run("denoise - --out piped.png", readFileSync(at("noisy.png")))).code).toBe(0);
});

it("escapes what would steer a terminal, and leaves a bare sign alone", async () => {
  write("signs.csv", ["x\u009b,class", "1,+", "2,+", "-1,-", "-2,-"]);
  const { stdout } = await run("classify signs.csv --target class --json --out m.json");
  expect([stdout.includes("\u009b"), JSON.parse(stdout).features]).toEqual([false, ["x\u009b"]]);
  expect((await run("predict m.json signs.csv")).stdout).toMatch(/^prediction,score\n\+,/);
});

it("splits an mbox into its messages, in a folder, alone or in an archive", async () => {
  const mbox = (word) =>
    [1, 2, 3]
      .map(
        (k) =>
          `From a@example.org Mon Jan  1 09:00:0${k} 2024\r\nSubject: s\r\n\r\n${word} today\r\n\r\nFrom now on\r\nnote: ok\r\n\r\n`,
      )
      .join("");
  mkdirSync(at("boxes"));
  writeFileSync(at("boxes/ham.mbox"), mbox("meeting"));
  writeFileSync(at("boxes/spam.mbox"), mbox("lottery"));
  writeFileSync(at("spam.zip"), zipSync({ box: Buffer.from(mbox("lottery")) }));
  for (const data of ["boxes", "boxes/ham.mbox boxes/spam.mbox", "--ham boxes/ham.mbox --spam spam.zip"])
    expect(await json(`classify ${data} --out m.json`)).toMatchObject({ rows: 6, classes: ["ham", "spam"] });
  expect(await json("predict m.json boxes/spam.mbox")).toMatchObject({
    predictions: ["spam", "spam", "spam"],
    messages: [1, 2, 3],
  });
});

describe("a denoised image", () => {
  const step = (low, high) =>
    Array.from({ length: 16 }, () => Array.from({ length: 16 }, (_, j) => (j < 8 ? low : high)));
  const ends = (name) => [0, 15].map((j) => readMatrix(at(name)).get(4, j));

  it.each([
    [[20, 200], 255, [20, 200], /^$/],
    [[-10.5, 270.5], 255, [0, 255], /clipped/],
    [[1000, 40000], 65535, [1000, 40000], /^$/],
    [[0.2, 0.8], 65535, [13107, 52428], /0 became black and 1 white/],
    [[-900.5, 300], 65535, [0, 65535], /became black/],
  ])("of %j keeps its range", async ([low, high], peak, levels, warning) => {
    writeMatrix(at("step.npy"), step(low, high));
    const { stderr } = await run("denoise step.npy --sigma 1e-9 --out o.png --out o.tif");
    expect([readImage(at("o.png")).peak, ends("o.png"), ends("o.tif")]).toEqual([
      peak,
      levels,
      near([low, high]),
    ]);
    expect(stderr).toMatch(warning);
  });

  it("is known by its content, and not its name", async () => {
    writeMatrix(at("deep.tif"), step(1000, 40000));
    await run("denoise - --sigma 1e-9 --out o.png", readFileSync(at("deep.tif")));
    expect(ends("o.png")).toEqual([1000, 40000]);
  });
});
