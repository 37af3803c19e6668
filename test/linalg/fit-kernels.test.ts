import { it } from "vitest";
import { bestEntrantKernel, updateRemainderKernel } from "../../lib/src/linalg/kernels/exchange.js";
import {
  factorIndependentKernel,
  sweepColumnsKernel,
  sweepGroupsKernel,
} from "../../lib/src/linalg/kernels/groups.js";
import { heap, reserve, stageIndices } from "../../lib/src/linalg/kernels/heap.js";
import {
  addListedKernel,
  dotListedKernel,
  gramOfListedKernel,
  STRIP,
  squareListedKernel,
} from "../../lib/src/linalg/kernels/listed.js";
import { expectTwinsAgree } from "./twins.js";

const indices = (length, entry) => stageIndices(Int32Array.from({ length }, (_, k) => entry(k)));
const scattered = (count) => indices(count, (c) => (5 * c) % 22);

function makePositive(address, length, least) {
  for (let at = address; at < address + length; at++) heap()[at] = least + Math.abs(heap()[at]);
}

const calls: Record<string, (m: number, n: number) => void> = {
  updateRemainder: (_, n) => updateRemainderKernel(n, 1, 100, 0.7, -0.3),
  bestEntrant(m, n) {
    heap()[0] = bestEntrantKernel(n, 1, 100, 0.7, 0.3, 200, m % 2 ? 0 : -Infinity, m / 20);
  },
  dotListed: (m, n) => dotListedKernel(n, scattered(n), 1, 4 * m, 100, 40),
  addListed: (m, n) => addListedKernel(n, scattered(n), 1, 4 * m, 100, 40),
  squareListed: (m, n) => squareListedKernel(n, scattered(n), 1, 4 * m, 100, 40),
  gramOfListed(m, n) {
    const [from, out] = [Math.min(n, m % 4), 900];
    gramOfListedKernel(n, scattered(n), from, 4 * m, 100, 40, out, reserve(STRIP));
    for (let c = 0; c < n - from + 3; c++)
      heap().fill(0, out + c * (n + 1) + (c < n - from ? from + c + 1 : 0), out + (c + 1) * (n + 1));
  },
  sweepGroups(m, n) {
    const groups = Math.floor(n / (1 + (m % 4)));
    makePositive(10, groups, 0);
    makePositive(40, groups, 3);
    const offsets = indices(groups + 1, (k) => k * (1 + (m % 4)));
    heap()[0] = sweepGroupsKernel(groups, offsets, 10, 40, n, 200, 70, 100, 130);
  },
  sweepColumns(m, n) {
    makePositive(10, n, 0);
    makePositive(40, n, 3);
    const [starts, rows] = [indices(23, (j) => m * j), indices(22 * m, (k) => (7 * k) % 20)];
    heap()[0] = sweepColumnsKernel(n, scattered(n), 10, 40, 0.1, 70, 100, starts, rows, 200, 130, 160);
  },
  factorIndependent(m, n) {
    for (let j = 0; j < n; j++) heap()[100 + j * (n + 1)] = j === m ? 0 : 20;
    factorIndependentKernel(n, 100, 1e-14, reserve(n));
    if (m < n) heap()[100 + m * (n + 1)] = Number(heap()[100 + m * (n + 1)] === Infinity);
  },
};

it.each(Object.keys(calls))("%s agrees with its plain twin", (name) =>
  expectTwinsAgree(calls[name], 1500, 1e-12),
);
