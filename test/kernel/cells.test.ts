import { expect, it } from "vitest";
import { sharedKernel } from "./client.js";

const kernel = sharedKernel();

it("reads and writes the variables of earlier cells, in shorthand too", async () => {
  await kernel.text(`import { recover } from "quasinorm";
const A = [[1, 0, 1, 2], [0, 1, 1, -1]], b = [3, 3], p = 0.5, epsilon = 0;
let count = 0, σ = 2;
const counted = () => count;`);
  expect(await kernel.text("recover(A, b, { p, epsilon }).support")).toBe("[ 2 ]");
  await kernel.text("count++; [count, σ] = [count + 10, count]; ({ σ } = { σ: σ + 1 });");
  expect(await kernel.text("[counted(), count, σ, ((count) => ({ count }))(7)]")).toBe(
    "[ 11, 11, 2, { count: 7 } ]",
  );
});

it("lets an earlier function see a variable that is declared again", async () => {
  await kernel.text("const scale = 1;");
  await kernel.text("function scaled(x: number) { return scale * x; }");
  expect(await kernel.text("const scale = 3; scaled(2)")).toBe("6");
});

it("keeps classes, enums, types, exports and `var`s, and leaves Node's globals alone", async () => {
  await kernel.text(`import { type Status, DenseMatrix, Vector } from "quasinorm";
export const exported = 1;
class Base { async name() { return "base"; } }
class Box extends Base { async name() { return \`\${await super.name()} \${arguments.length}\`; } }
enum Side { left, right }
namespace Space { export const size = 4; }
interface Pair { a: number }
declare const absent: number;
var index = 3;
const performance = "mine";`);
  const uses = 'const s: Status = "stopped", pair: Pair = { a: 1 }, v: Vector = new DenseMatrix(1, 2).data;';
  expect(
    await kernel.text(
      `${uses} [exported, await new Box().name(), Side.right, Space.size, index, typeof absent, performance].join()`,
    ),
  ).toBe("1,base 0,1,4,3,undefined,mine");
  expect(await kernel.text("recover(A, b).status")).toBe("converged");
});

it("keeps what ran before a failure, and the earlier values of the rest", async () => {
  await kernel.text('const first = 1, second = "old"; function third() { return "old"; }');
  const failed = await kernel.run(`const first = 2, fresh = [5];
const second = JSON.parse("{") as number;
function third() { return "new"; }
const never = 1;`);
  expect(failed.status).toBe("error");
  expect(await kernel.text("[first, fresh[0], second.toUpperCase(), third()].join()")).toBe("2,5,OLD,old");
  expect((await kernel.run("never")).error).toMatch(/Cannot find name 'never'|only refers to a type/);
  await kernel.run('const second = await Promise.reject<number>(new Error("no"));');
  await kernel.run('const second: number = "a type error";');
  await kernel.text("const unrelated = 0;");
  expect(await kernel.text("second.toUpperCase()")).toBe("OLD");
});

it.each([
  ["a plain throw", 'interface Gone {\n a: 1 }\n\nthrow new Error("x");', 4],
  ["a throw after an await", "await null;\n\nconst o: any = null;\no.field;", 4],
  ["a library's error", "await null;\nif (true) {\n  recover(A, [1, 2, 3]);\n}", 3],
  [
    "a rejection",
    'import { readFile } from "node:fs/promises";\nfor (const name of ["absent"]) {\n\n  await readFile(name);\n}',
    4,
  ],
  ["a thrown string", 'const fine = 1;\nthrow "text";', 2],
])("names the cell's line for %s", async (_, code, line) => {
  const { error } = await kernel.run(code);
  expect(error).toContain(`, line ${line}: ${code.split("\n")[line - 1].trim()}`);
  expect(error).not.toMatch(/node:internal|evalmachine|dist.kernel|__main/);
});

it("follows an error through a function of an earlier cell", async () => {
  await kernel.text("async function deep() {\n  await null;\n  throw new RangeError('deep');\n}");
  const { error } = await kernel.run("\nawait deep();");
  const [[, inner], [, outer]] = error.matchAll(/at cell (\d+), line/g);
  expect(error).toMatch(/^RangeError: deep\n.*line 3: throw new.*\n.*line 2: await deep\(\);$/);
  expect(Number(outer)).toBe(Number(inner) + 1);
});

it("runs a top-level `for await`, and a package with a top-level `await`", async () => {
  kernel.write("node_modules/slow/package.json", '{ "type": "module", "main": "index.js" }');
  kernel.write("node_modules/slow/index.js", "export const answer = await Promise.resolve(40);");
  kernel.write("node_modules/slow/index.d.ts", "export declare const answer: number;");
  const code = `import { answer } from "slow";
async function* ones() { yield 1; yield 1; }
let total = answer;
for await (const one of ones()) total += one;
[total, (await import("slow")).answer]`;
  expect(await kernel.text(code)).toBe("[ 42, 40 ]");
  expect((await kernel.run("function f() { for await (const x of ones()); }")).error).toMatch(
    /Compile error/,
  );
});

it("imports sources from any folder, afresh after an edit, and once they exist", async () => {
  const cell = 'import { twice } from "./near";\ntwice()';
  expect((await kernel.run(cell)).error).toMatch(/Cannot find module '.\/near'/);
  kernel.write("near.ts", 'import { base } from "../far.js";\nexport const twice = () => 2 * base();');
  kernel.write("../far.ts", "export const base = (): number => 4;");
  expect(await kernel.text(cell)).toBe("8");
  kernel.write("../far.ts", 'export function base(): number {\n  throw new Error("far" + "ther");\n}');
  expect((await kernel.run(cell)).error).toMatch(/farther\n +at ...far.ts, line 2: .*\n +at near.ts, line 2/);
  kernel.write("near.ts", 'export const twice = (): number => "two";');
  expect((await kernel.run(cell)).error).toMatch(/Compile error at near.ts 1:/);
});

it("says when Node holds an older copy of a file", async () => {
  kernel.write("kept.mjs", "export const kept = 1;");
  expect(await kernel.text('import { kept } from "./kept.mjs"; kept')).toBe("1");
  kernel.write("kept.mjs", "export const kept = 22;");
  expect(await kernel.text("kept")).toMatch(/kept.mjs has changed.*Restart the kernel/);
});

it("keeps tslab's module cells and its display", async () => {
  await kernel.text("/** @module shared */\nexport const seven = 7;");
  const { bundles } = await kernel.run(
    'import { seven } from "./shared"; import { display } from "tslab"; display.html("<i>" + seven);',
  );
  expect(bundles).toEqual([{ "text/html": "<i>7" }]);
});
