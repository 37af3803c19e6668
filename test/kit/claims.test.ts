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

it.each([{ holds: false }, { holds: true, passed: false }, { holds: null, passed: false }] as const)(
  "shows the table and then throws for %o",
  (verdict) => {
    const claims = [
      { ...words, figure: "paper-1", holds: true },
      { ...words, ...verdict },
    ];
    expect(() => checkClaims(claims)).toThrow(
      "1 of 2 claims failed:\n  paper-2: Few words suffice (measured: 17; paper: 11)",
    );
    expect(outputs[0].data["text/html"]).toContain("FAILED");
  },
);

it.each([
  [{ holds: null }, /needs passed/],
  [{ holds: true, passed: Promise.resolve(false) }, /needs passed/],
  [{ holds: "no" }, /needs holds/],
  [{ holds: true, measured: `${0 / 0} words` }, /no measured value/],
])("refuses %o", (bad, message) => {
  expect(() => checkClaims([{ ...words, ...bad } as unknown as Claim])).toThrow(message);
});

it("refuses an empty list", () => {
  expect(() => checkClaims([])).toThrow(/empty/);
});
