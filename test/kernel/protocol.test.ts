import { expect, it } from "vitest";
import { sharedKernel } from "./client.js";

const kernel = sharedKernel();

it("answers history_request and comm_info_request, and prints nothing", async () => {
  for (const code of ["const a = 1;", "a + 1", "a + 1"]) await kernel.text(code);
  await kernel.run("a + 2", { store_history: false });
  const history = async (content) =>
    (await kernel.request("history_request", { raw: true, ...content })).reply.history;
  expect(await history({ hist_access_type: "tail", n: 2 })).toEqual([
    [1, 2, "a + 1"],
    [1, 3, "a + 1"],
  ]);
  expect(await history({ hist_access_type: "range", session: 0, start: 1, stop: 2, output: true })).toEqual([
    [1, 1, ["const a = 1;", null]],
  ]);
  expect(await history({ hist_access_type: "search", pattern: "a + *", unique: true })).toEqual([
    [1, 3, "a + 1"],
  ]);
  expect(await kernel.request("comm_info_request")).toEqual({
    type: "comm_info_reply",
    reply: { status: "ok", comms: {} },
    outputs: [],
  });
  expect(kernel.messages.filter(({ type }) => type === "stream")).toEqual([]);
});

it("drops the cells queued behind a failure only if asked, and never a later one", async () => {
  for (const stop_on_error of [true, false]) {
    const cells = ['await new Promise((r) => setTimeout(r, 500)); throw new Error("x");', "1", "2"];
    const queued = await Promise.all(cells.map((code) => kernel.run(code, { stop_on_error })));
    expect(queued.map(({ status }) => status)).toEqual(
      stop_on_error ? ["error", "aborted", "aborted"] : ["error", "ok", "ok"],
    );
    await kernel.run("null.x", { stop_on_error });
    expect(await kernel.text("3")).toBe("3");
  }
});

it.each([
  "recover|",
  "recover(|",
  "recover(A, b, { |})",
  "recover(A, b, { p: 1, |",
  "const r = recover(A|, b)",
])("shows the options at %s", async (marked) => {
  await kernel.text('import { recover } from "quasinorm"; const A = [[1]], b = [1];');
  const { reply } = await kernel.request("inspect_request", {
    code: marked.replace("|", ""),
    cursor_pos: marked.indexOf("|"),
  });
  for (const part of [
    "recover(A: ",
    "The sparsest x",
    "  epsilon?: number\n      The bound on",
    '"admm"',
    "timeLimit?",
  ])
    expect(reply.data["text/plain"]).toContain(part);
});

it("completes a name, and finds no help in an empty cell", async () => {
  const code = "recover(A, b, { eps";
  expect(
    (await kernel.request("complete_request", { code, cursor_pos: code.length })).reply.matches,
  ).toContain("epsilon");
  expect((await kernel.request("inspect_request", { code: "", cursor_pos: 0 })).reply).toMatchObject({
    status: "ok",
    found: false,
  });
});

it("shows results, vectors, matrices and data frames in a few lines, as HTML and as text", async () => {
  await kernel.text(`import { DataFrame } from "danfojs-node";
import { Random, classify } from "quasinorm";
const random = new Random(1);
const frame = new DataFrame(Array.from({ length: 300 }, () => Array.from(random.normals(40))), { columns: Array.from({ length: 40 }, (_, j) => "c" + j) });
const fit = recover(frame, frame.column("c7").mul(3), { epsilon: 1e-6 });`);
  const heads = {
    fit: /^converged: 1 nonzero of 40\n +column +x\n +c7 +3\n/,
    "fit.x": /^Float64Array of 40, 1 nonzero/,
    frame: /^DataFrame, 300 rows × 40 columns/,
    'frame.column("c1")': /^Series, 300 rows/,
    "frame.values": /300 × 40/,
    'classify(frame, frame.column("c3").gt(0))':
      /^converged: \d nonzeros? of 40, for true against false\n.*\n +c3 /,
  };
  for (const [code, head] of Object.entries(heads)) {
    const { bundles, text } = await kernel.run(code);
    expect(text).toMatch(head);
    expect(text.split("\n").length).toBeLessThan(16);
    expect(bundles[0]["text/html"]).toContain("<table");
  }
  expect((await kernel.text("console.log(frame)")).split("\n").length).toBeLessThan(16);
  expect((await kernel.run("fit.x.toUpperCase()")).error).toMatch(/Compile error/);
});

it("shows a figure once, awaited or not, and again when it is asked for", async () => {
  const figures = async (code: string) => {
    const { bundles, error } = await kernel.run(`import { plot } from "@quasinorm/kit"; ${code}`);
    expect(error).toBeUndefined();
    for (const bundle of bundles)
      expect(Object.keys(bundle)).toEqual(
        expect.arrayContaining(["image/png", "application/vnd.vegalite.v5+json"]),
      );
    return bundles.map((bundle) => bundle["text/plain"].replace(/.*: /, ""));
  };
  expect(await figures('plot([1, 2], { title: "a" }); plot(fit, { title: "b" })')).toEqual(["a", "b"]);
  expect(await figures('const figure = await plot(frame.column("c0"), frame.column("c1")); figure')).toEqual([
    "c1 against c0",
  ]);
  expect(await figures("figure")).toEqual(["c1 against c0"]);
  expect((await kernel.run("plot([NaN, NaN]); 1")).error).toMatch(/Unawaited rejection.*has no value/);
  expect(await kernel.text('await plot([NaN, NaN]).catch(() => "caught")')).toBe("caught");
});
