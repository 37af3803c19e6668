import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { Random } from "../../../lib/src/index.js";
import { UpdatableQr } from "../../../lib/src/linalg/factor/updatable-qr.js";

test("after any appends and removals, the fit is ml-matrix's least-squares fit", () => {
  const random = new Random(1);
  const target = random.normals(100);
  const qr = new UpdatableQr(target, 100);
  const scratch = new Float64Array(100);
  const columns = [];
  for (let step = 0; step < 120; step++) {
    if (columns.length > 1 && step % 3 === 0) {
      const position = random.integer(0, columns.length - 1);
      columns.splice(position, 1);
      qr.remove(position);
    } else {
      // Now and then a batch, in which one column repeats an earlier one.
      const fresh = Array.from({ length: step === 50 ? 30 : 1 }, () => [...random.normals(100, 0.1)]);
      const batch = [fresh[0], ...fresh];
      const appended = qr.append(
        batch.length,
        (memory, address) => memory.set(batch.flat(), address),
        scratch,
      );
      expect(appended).toEqual(batch.map((_, c) => c !== 1));
      columns.push(...fresh);
    }
  }
  const A = new Matrix(columns).transpose();
  const expected = solve(A, Matrix.columnVector([...target]));
  const fit = qr.fitted.slice();
  qr.solve(fit);
  for (const [j, value] of expected.to1DArray().entries()) expect(fit[j]).toBeCloseTo(value, 10);
  for (const [i, value] of A.mmul(expected).to1DArray().entries())
    expect(qr.remainder[i]).toBeCloseTo(target[i] - value, 10);
});
