import { deflateSync } from "node:zlib";
import { expect, it } from "vitest";
import { LimitError } from "../../../lib/src/core/errors.js";
import { NESTING_LIMIT } from "../../../lib/src/io/binary/mat-classes.js";
import { bigEndian, firstOf, variablesOf } from "./files.js";

function element(type: number, ...parts: Uint8Array[]): Buffer {
  const data = Buffer.concat(parts);
  const small = data.length > 0 && data.length <= 4;
  const tagged = Buffer.concat([
    small ? bigEndian((data.length << 16) | type) : bigEndian(type, data.length),
    data,
  ]);
  return type === 15 ? tagged : Buffer.concat([tagged], 8 * Math.ceil(tagged.length / 8));
}

const text = (name: string) => element(1, Buffer.from(name));
const integers = (...values: number[]) => element(5, bigEndian(...values));
const matrix = (flags: number, ...parts: Buffer[]) => element(14, element(6, bigEndian(flags, 0)), ...parts);
const file = (...variables: Buffer[]) =>
  Buffer.concat([Buffer.from(`${"MATLAB 5.0".padEnd(124)}\x01\0MI`), ...variables]);
const narrow = matrix(6, integers(2, 1), text("x"), element(3, Uint8Array.of(255, 254, 1, 0)));

it("reads big-endian doubles stored as shorts in a small element", () => {
  expect(firstOf(file(narrow), "a.mat")).toEqual([[-2], [256]]);
  expect(firstOf(file(element(15, deflateSync(narrow))), "a.mat")).toEqual([[-2], [256]]);
});

it("reads a logical sparse matrix with spare room, whose bytes are tagged as doubles", () => {
  const parts = [integers(1, 0, 9), integers(0, 1, 2), element(9, Uint8Array.of(1, 1, 0))];
  expect(firstOf(file(matrix(0x205, integers(2, 2), text("x"), ...parts)), "a.mat")).toEqual([
    [0, 1],
    [1, 0],
  ]);
});

it("lists an object, hides its insides, and reads what is beside it", () => {
  const table = matrix(17, text("t"), text("MCOS"), text("table"));
  const insides = matrix(9, integers(1, 1), text(""), element(2, Uint8Array.of(0)));
  const variables = variablesOf(file(table, narrow, insides), "a.mat");
  expect(variables.map(({ name, description }) => `${name}: ${description}`)).toEqual([
    "t: object",
    "x: 2 × 1 double",
  ]);
  expect(variables[0].read).toThrow(/"t".*table2array/);
});

const struct = (name: string, field: Buffer) =>
  matrix(2, integers(1, 1), text(name), integers(2), text("f\0"), field);

it("reads a struct's field that was never set as empty", () => {
  const [, field] = variablesOf(file(struct("s", element(14))), "a.mat");
  expect([field.name, field.read().rows, field.read().columns]).toEqual(["s.f", 0, 0]);
});

it("reads what is beside a struct that is damaged or nested too deeply", () => {
  let deep = narrow;
  for (let depth = 0; depth <= NESTING_LIMIT; depth++) deep = struct("d", deep);
  const variables = variablesOf(file(struct("s", integers(1)), deep, narrow), "a.mat");
  expect(variables.map(({ name }) => name)).toEqual(["s", "d", "x"]);
  expect(variables[0].read).toThrow("where a field belongs");
  expect(variables[1].read).toThrow(LimitError);
  expect(variables[2].read().to2DArray()).toEqual([[-2], [256]]);
});

it("refuses sizes and indices that do not fit", () => {
  const reading =
    (kind: number, size: number, ...parts: Buffer[]) =>
    () =>
      firstOf(file(matrix(kind, integers(size, size), text("x"), ...parts)), "a.mat");
  expect(reading(6, 1e4, integers(1))).toThrow("1 numbers where 100000000 belong");
  expect(reading(6, 1e5, integers(1))).toThrow(LimitError);
  expect(reading(5, 1, integers(1), integers(0, 1), integers(7))).toThrow("index 1");
  expect(reading(5, 1, integers(0), integers(0, 2), integers(7))).toThrow("pointers");
  const overlong = element(15, deflateSync(Buffer.concat([narrow, Buffer.alloc(1e6)])));
  expect(() => firstOf(file(overlong), "a.mat")).toThrow("longer than it declares");
});

it.each([
  ["v4", bigEndian(1000, 1, 1, 0, 4, 0x61626300, 0, 0)],
  ["Octave's text", Buffer.from("# Created by Octave 8.4.0\n# name: a\n")],
])("refuses %s by name, with how to save again", (name, bytes) => {
  expect(() => variablesOf(bytes, "a.mat")).toThrow(new RegExp(`^a.mat: .*${name}.*-v7`));
});
