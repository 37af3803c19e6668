import { expect, it } from "vitest";
import { CLAIMS, FIGURE, KERNELS } from "../../scripts/notebooks/format.js";
import { reproductionPage, UNCHECKED } from "../../scripts/notebooks/reproduction.js";

const claim = (figure, text, verdict) => ({
  figure,
  claim: text,
  paper: "",
  measured: "1",
  passed: true,
  ...verdict,
});
const claims = [
  claim("sleem-2", "Plain", { holds: true }),
  claim("sleem-2b", "Read", { holds: true, reading: "a warm start" }),
  claim("sleem-table-1", "False", { holds: false, reading: "two starts" }),
  claim("sleem-§6", "Open", { holds: null, missing: "a | b" }),
  claim("sleem-2", "Ours", { holds: null }),
];
const pageFor = (mode) => {
  const outputs = [
    { data: { [FIGURE]: { name: "sleem-2", title: "Completion" }, "image/png": "AAAA" } },
    { data: { [CLAIMS]: { claims }, [KERNELS]: { mode } } },
  ];
  return reproductionPage([{ name: "sleem/x", notebook: { cells: [{ outputs }] } }]);
};
const [opening, rest] = pageFor("simd").split("## The papers' claims");
const [theirs, ours] = rest.split("## Our own checks");

it("opens with the totals, and a line for each figure", () => {
  expect(opening).toContain("We tested 4 claims");
  for (const verdict of ["holds", "holds under a stated reading", "does not hold", "cannot be tested"])
    expect(opening).toContain(`\n| ${verdict} | 1 |`);
  expect(opening).toContain(
    "| [Sleem, Fig. 2](../notebooks/sleem/x.ipynb) | Completion | 1 holds, 1 holds under a stated reading |",
  );
  expect(opening.split(UNCHECKED)).toHaveLength(21);
});

it("gives each verdict its grounds, and keeps our checks apart", () => {
  expect(theirs).toContain("| holds under a stated reading | Reading: a warm start |");
  expect(theirs).toContain("| does not hold | Tried: two starts |");
  expect(theirs).toContain("| cannot be tested | Missing: a \\| b |");
  expect(theirs).not.toContain("| Ours | 1");
  expect(ours).toContain("| Ours | 1 |");
});

it("says which kernels ran", () => {
  expect(opening).toContain("on the SIMD kernels");
  expect(pageFor("plain")).toContain("on the plain kernels");
});
