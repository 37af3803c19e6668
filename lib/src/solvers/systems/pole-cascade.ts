/** A system as a cascade of first- and second-order sections, which keeps repeated and clustered poles accurate. */
import { DenseMatrix } from "../../linalg/dense.js";
import { type Complex, eigenvaluesOfBlock } from "../../linalg/factor/general-eigen.js";
import type { Vector } from "../../linalg/vector.js";

/** w[t + 1] = input[t] − a₁·w[t] − a₂·w[t − 1]. Its states are w[t] and, at second order, w[t − 1]. */
export interface Section {
  /** a₁, or a₁ and a₂. */
  readonly denominator: readonly number[];
  /** Whether its input is the last state of the section before it, and not the system's input. */
  readonly chained: boolean;
}

/** Real poles this close share a section, so that a step can turn them into a complex pair. */
const PAIRING_GAP = 0.25;
/** A pole that outgrows others by more than this over the response would swamp them, so it stands alone. */
const MAX_GROWTH = 1e3;

export function modulus({ real, imaginary }: Complex): number {
  return Math.hypot(real, imaginary);
}

/** Sections for a response of `count` samples. Complex poles must come with their conjugates. */
export function sectionsOf(poles: readonly Complex[], count: number): Section[] {
  const growth = (size: number) => count * Math.log(Math.max(1, Math.abs(size)));
  const limit = Math.log(MAX_GROWTH);
  const groups = poles
    .filter((pole) => pole.imaginary > 0)
    .map((pole) => ({ size: modulus(pole), denominator: [-2 * pole.real, modulus(pole) ** 2] }));
  const reals = poles
    .filter((pole) => pole.imaginary === 0)
    .map((pole) => pole.real)
    .sort((a, b) => a - b);
  for (let i = 0; i < reals.length; i++) {
    const [a, b = Infinity, c = Infinity] = reals.slice(i, i + 3);
    if (b - a < PAIRING_GAP && b - a <= c - b && Math.abs(growth(a) - growth(b)) < limit) {
      groups.push({ size: Math.max(-a, b), denominator: [-a - b, a * b] });
      i++;
    } else groups.push({ size: Math.abs(a), denominator: [-a] });
  }
  return groups
    .sort((a, b) => a.size - b.size)
    .map(({ size, denominator }, i) => ({ denominator, chained: i > 0 && growth(size) < limit }));
}

export function polesOf(sections: readonly Section[]): Complex[] {
  return sections.flatMap(({ denominator: a }) =>
    a.length === 1 ? [{ real: 0 - a[0], imaginary: 0 }] : eigenvaluesOfBlock(-a[0], -a[1], 1, 0),
  );
}

function orderOf(sections: readonly Section[]): number {
  return sections.reduce((order, section) => order + section.denominator.length, 0);
}

/** Writes a section's states into the rows of `out` from `row` on. Without `input` it is fed an impulse at t = −1. */
function runSection(
  { denominator }: Section,
  input: Vector | undefined,
  out: DenseMatrix,
  row: number,
): void {
  const [a1, a2 = 0] = denominator;
  const { data, columns } = out;
  const at = row * columns;
  let now = input ? 0 : 1;
  let before = 0;
  for (let t = 0; t < columns; t++) {
    data[at + t] = now;
    const next = (input ? input[t] : 0) - a1 * now - a2 * before;
    before = now;
    now = next;
  }
  if (denominator.length === 2) data.copyWithin(at + columns + 1, at, at + columns - 1);
}

/** Row i is state i's response to an impulse, from the step after it. */
export function stateResponses(sections: readonly Section[], count: number): DenseMatrix {
  const states = new DenseMatrix(orderOf(sections), count);
  let row = 0;
  for (const section of sections) {
    runSection(section, section.chained ? states.row(row - 1) : undefined, states, row);
    row += section.denominator.length;
  }
  return states;
}

/** Row i is minus the derivative of the response Σ weights·states by the i-th denominator coefficient. */
export function sensitivities(
  sections: readonly Section[],
  states: DenseMatrix,
  weights: Vector,
): DenseMatrix {
  const { rows, columns, data } = states;
  const result = new DenseMatrix(rows, columns);
  const downstream = new Float64Array(columns);
  for (let s = sections.length - 1, row = rows; s >= 0; s--) {
    for (const _ of sections[s].denominator) {
      const weight = weights[--row];
      for (let t = 0; t < columns; t++) downstream[t] += weight * data[row * columns + t];
    }
    runSection(sections[s], downstream, result, row);
    if (!sections[s].chained) downstream.fill(0);
  }
  return result;
}

/** The A and B of x[t + 1] = A·x[t] + B·u[t]. */
export function dynamicsOf(sections: readonly Section[]): { A: number[][]; B: number[] } {
  const order = orderOf(sections);
  const A = new DenseMatrix(order, order);
  const B = new Array<number>(order).fill(0);
  let row = 0;
  for (const { denominator, chained } of sections) {
    if (chained) A.set(row, row - 1, 1);
    else B[row] = 1;
    for (const [j, a] of denominator.entries()) A.set(row, row + j, 0 - a);
    if (denominator.length === 2) A.set(row + 1, row, 1);
    row += denominator.length;
  }
  return { A: A.to2DArray(), B };
}
