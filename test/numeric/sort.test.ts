import { expect, test } from "vitest";
import { Random } from "../../lib/src/core/random.js";
import { sortFalling } from "../../lib/src/numeric/sort.js";

test.each([
  ["spread", Math.abs],
  ["of every size", (z) => Math.exp(100 * z)],
  ["nearly equal", (z) => 1 + 1e-14 * z],
  ["equal", () => 3],
  ["clustered", (z) => (z > 3 ? 1e9 : 1 + 1e-9 * z)],
])("sorts values that are %s as sort() does", (_, shape) => {
  const values = new Random(1).normals(5001).map(shape);
  expect(sortFalling(values.slice().subarray(1))).toEqual(values.slice(1).sort().reverse());
});
