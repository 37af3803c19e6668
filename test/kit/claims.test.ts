import { expect, it } from "vitest";
import { type Claim, checkClaims, profile } from "../../notebooks/kit/src/index.js";
import { captureOutputs } from "./kernel.js";

const outputs = captureOutputs();
const words = { figure: "paper-2", claim: "Few words suffice", paper: 11, measured: 17 };

it("records a claim that does not reproduce beside what is asserted", () => {
  checkClaims([{ ...words, holds: false, passed: true, asserted: "under 20" }]);
  expect(outputs[0].data["application/vnd.quasinorm.claims+json"]).toEqual({
    profile,
    claims: [{ ...words, paper: "11", measured: "17", holds: false, passed: true, asserted: "under 20" }],
  });
  expect(outputs[0].data["text/plain"]).toMatch(/11 +17 +no +passed: under 20/);
});

it("records and shows a stated reading, and what an untestable claim lacks", () => {
  checkClaims([
    { ...words, holds: true, reading: "a warm start" },
    { ...words, missing: "the corpus", passed: true },
  ]);
  expect(outputs[0].data["application/vnd.quasinorm.claims+json"].claims).toMatchObject([
    { holds: true, reading: "a warm start", passed: true },
    { holds: null, missing: "the corpus", passed: true },
  ]);
  expect(outputs[0].data["text/plain"]).toMatch(
    /stated reading. Reading: a warm start.*cannot be tested. Missing: the corpus/s,
  );
});

it.each([
  { missing: "data", passed: false },
  { holds: false },
  { holds: true, passed: false },
  { holds: null, passed: false },
] as const)("shows the table and then throws for %o", (verdict) => {
  const claims = [
    { ...words, figure: "paper-1", holds: true },
    { ...words, ...verdict },
  ];
  expect(() => checkClaims(claims)).toThrow(
    "1 of 2 claims failed:\n  paper-2: Few words suffice (measured: 17; paper: 11)",
  );
  expect(outputs[0].data["text/html"]).toContain("FAILED");
});

it.each([
  [{ holds: null }, /needs passed/],
  [{ holds: true, passed: Promise.resolve(false) }, /needs passed/],
  [{ missing: "data" }, /needs passed/],
  [{ missing: "data", holds: true }, /takes no holds/],
  [{ holds: null, passed: true, reading: "a start" }, /has a reading/],
  [{ holds: true, reading: "" }, /needs reading in words/],
  [{ holds: "no" }, /needs holds/],
  [{ holds: true, measured: `${0 / 0} words` }, /no measured value/],
])("refuses %o", (bad, message) => {
  expect(() => checkClaims([{ ...words, ...bad } as unknown as Claim])).toThrow(message);
});

it("refuses an empty list", () => {
  expect(() => checkClaims([])).toThrow(/empty/);
});
