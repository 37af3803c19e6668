/** Which rows each fold learns from, and which it is judged on. It depends on the data and the seed alone. */
import { InputError } from "../../core/errors.js";
import { Random } from "../../core/random.js";
import type { Vector } from "../../linalg/vector.js";
import { outputsFor } from "../../losses/row-losses.js";
import { pooledIndices } from "../../numeric/pooled.js";
import { MOST_LEVELS, rowsWhere } from "../../tables/encoding.js";
import type { Study } from "./study.js";

/** Held-out errors are summed in at most this many batches, which is enough for a standard error. */
const MOST_BATCHES = 400;
/** Above this many entries, times the outputs, the size of a classifier is chosen on a sample of the rows. */
const SAMPLED_ENTRIES = 1.5e6;
/** A sample has at least this many rows for each column, and this many of each class if it can. */
const [ROWS_A_COLUMN, ROWS_A_CLASS] = [50, 500];
/** The entries that all the folds together may take, beyond the least five. Small tables get more folds, as their errors are noisy. */
const FOLD_ENTRIES = 4e5;
const MOST_ROUNDS = 3;
/** Up to this many rows, a fifth is too many to do without. */
const FEW_ROWS = 150;

export interface Plan {
  /** The rows that the choice is made on, and for each row of the table its weight there. */
  readonly rows: Int32Array;
  readonly weights: Vector;
  /** How many folds deal the rows out once. */
  readonly folds: number;
  /** For each fold, round after round; ascending. */
  readonly heldOut: readonly Int32Array[];
  /** For each row of the table. Batch b is in fold b mod `folds` of the first round. */
  readonly batchOf: Int32Array;
  readonly batches: number;
}

function shuffled(rows: Int32Array, random: Random): Int32Array {
  const order = rows.slice();
  for (let k = order.length - 1; k > 0; k--) {
    const other = random.integer(0, k);
    const moved = order[k];
    order[k] = order[other];
    order[other] = moved;
  }
  return order;
}

export function byClass({ classes, y }: Study, rows: Int32Array): Int32Array[] {
  return classes ? classes.map((_, place) => rowsWhere(rows, (i) => y[i] === place)) : [rows];
}

/** The entries of the design for each row, and what a row costs beside them. */
export function entriesPerRow({ columns, y, sparse, classes }: Study): number {
  const stored = columns.reduce(
    (count, { numbers, levels }) =>
      count + (sparse ? numbers.length / y.length : Math.min(levels?.length ?? 1, MOST_LEVELS)),
    0,
  );
  return classes ? (stored + 20) * outputsFor(classes.length) : stored;
}

/** Rare classes are kept whole, and the weights make up for it. */
function sampleOf(study: Study, random: Random): Pick<Plan, "rows" | "weights"> {
  const { rows, classes, columns } = study;
  const share =
    Math.max(SAMPLED_ENTRIES / entriesPerRow(study), ROWS_A_COLUMN * columns.length) / rows.length;
  if (!classes || share > 0.7) return study;
  const weights = new Float64Array(study.weights.length);
  for (const own of byClass(study, rows)) {
    const taken = shuffled(own, random).subarray(0, Math.max(ROWS_A_CLASS, Math.round(share * own.length)));
    for (const i of taken) weights[i] = (study.weights[i] * share * own.length) / taken.length;
  }
  return { rows: rowsWhere(rows, (i) => weights[i] > 0), weights };
}

export function planFor(study: Study, options: { folds?: number; seed?: number }): Plan {
  const random = new Random(options.seed);
  const { rows, weights } = sampleOf(study, random);
  // A class's only row is never held out: no model could have learnt its class.
  const strata = byClass(study, rows).filter(({ length }) => length > 1);
  const count = strata.reduce((total, { length }) => total + length, 0);
  if (count === 0) throw new InputError("target", "has one row of each class, so none can be held out");
  if ((options.folds ?? 0) > count)
    throw new InputError("folds", `is ${options.folds}, but only ${count} rows can be held out`);
  const affordable = FOLD_ENTRIES / (rows.length * entriesPerRow(study));
  const folds = options.folds ?? Math.min(count, affordable >= 10 || count <= FEW_ROWS ? 10 : 5);
  const rounds =
    folds === count
      ? 1
      : Math.max(1, Math.min(MOST_ROUNDS, Math.floor(affordable / folds), Math.floor(1000 / count)));
  const batches = Math.min(count, folds * Math.ceil(MOST_BATCHES / folds));
  const [heldOut, batchOf] = [[] as Int32Array[], new Int32Array(study.y.length)];
  for (let round = 0; round < rounds; round++) {
    const foldOf = new Int32Array(study.y.length).fill(-1);
    let dealt = 0;
    for (const own of strata)
      for (const i of shuffled(own, random)) {
        if (round === 0) batchOf[i] = dealt % batches;
        foldOf[i] = dealt++ % folds;
      }
    const lists = Array.from(
      { length: folds },
      (_, fold) => new Int32Array(Math.ceil((count - fold) / folds)),
    );
    const filled = new Int32Array(folds);
    for (let i = 0; i < foldOf.length; i++) if (foldOf[i] >= 0) lists[foldOf[i]][filled[foldOf[i]]++] = i;
    for (const list of lists) heldOut.push(list);
  }
  return { rows, weights, folds, heldOut, batchOf, batches };
}

export function trainingRows({ rows }: Plan, heldOut: Int32Array): Int32Array {
  const out = pooledIndices(rows.length - heldOut.length);
  for (let k = 0, skipped = 0; k < rows.length; k++)
    if (skipped < heldOut.length && rows[k] === heldOut[skipped]) skipped++;
    else out[k - skipped] = rows[k];
  return out;
}
