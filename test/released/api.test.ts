import { describe, expect, it } from "vitest";
import { parseFacts } from "../../scripts/api/facts.js";
import { breaksBetween, committedReports, reportsOf } from "../../scripts/api/reports.js";
import { build } from "../../scripts/setup/build.js";
import { root } from "../../scripts/setup/paths.mjs";

await build();
const { reports: built, judge } = await reportsOf(root);

describe("the reports in api/", () => {
  it("have lost nothing", () => {
    expect(breaksBetween(committedReports(), built, judge)).toEqual([]);
  });

  it("hold all that is exported: if it is to be kept, run `npm run api`", () => {
    expect(built).toEqual(committedReports());
  });
});

describe("a change", () => {
  const before = [
    "export fit: value",
    "fit(): Result",
    "scale(1): { by?: number; to?: number; }",
    "fit(1): Options",
    'Options.method: "a" | "b" | undefined',
    'Result.status: "done" | "cut"',
  ].join("\n");
  const found = (after, name = "main") =>
    breaksBetween(new Map([["main", parseFacts(before)]]), new Map([[name, parseFacts(after)]]), judge);

  it.each([
    ["a new choice", before.replace('"b"', '"b" | "c"')],
    ["a new option", `${before}\nOptions.seed: number | undefined`],
    ["a new optional argument", `${before}\nfit(2): number | undefined`],
    ["a new field of a result", `${before}\nResult.gap: number`],
    ["a new call", `${before}\nexport other: value\nother(): void\nother(1): number`],
  ])("is no break: %s", (_, after) => {
    expect(found(after)).toEqual([]);
  });

  it.each([
    ["main: export fit is gone", before.replace("export fit: value", "")],
    ["main: export fit was value", before.replace("value", "type")],
    ["scale(1) was", before.replace(" to?: number;", "")],
    ["Options.method is gone", before.replace("method", "solver")],
    ["Options.method was", before.replace(' | "b"', "")],
    ["Options.method was", before.replace(" | undefined", "")],
    ["Options.seed is new, and required", `${before}\nOptions.seed: number`],
    ["fit(2) is new, and required", `${before}\nfit(2): number`],
    ["Result.status was", before.replace('"cut"', '"cut" | undefined')],
  ])("is a break: %s", (message, after) => {
    expect(found(after)).toContainEqual(expect.stringContaining(message));
  });

  it("is a break if a name leaves its subpath", () => {
    expect(found(before, "other")).toContain("main: export fit is gone");
  });
});
