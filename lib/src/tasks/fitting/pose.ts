import { gather, type Vector } from "../../linalg/vector.js";
import { classRows, squaredRows } from "../../losses/row-losses.js";
import { upTo } from "../../numeric/indices.js";
import { type GroupProblem, withFewRows } from "../../solvers/groups/problem.js";
import { designOf } from "../../tables/design.js";
import { type Code, learnCodes, RowSet } from "../../tables/encoding.js";
import type { Study } from "./study.js";

/** Of the classes' ridge on standardised columns: a prior that allows about three units of log-odds for each deviation. */
const RIDGE = 0.1;
/** Least squares is posed on the factor of its Gram matrix if that is this many times smaller, up to the second many columns. */
const [TALL, WIDEST] = [3, 1000];

/** @param weights For each row of the table. */
export const rowSet = (study: Study, rows: Int32Array, weights: Vector = study.weights): RowSet =>
  new RowSet(rows, gather(weights, rows), study.y.length);

/** Some groups of a study, in numbers that are learnt from some of its rows. The problem's group k is `groups[k]`. */
export class Encoded {
  /** For each of the groups. */
  readonly codes: Code[][];

  constructor(
    private readonly study: Study,
    learnt: RowSet,
    readonly groups: readonly number[] = [...study.groups.keys()],
  ) {
    const all = learnCodes(
      study.columns,
      groups.flatMap((g) => study.groups[g]),
      learnt,
    );
    let at = 0;
    this.codes = groups.map((g) => study.groups[g].map(() => all[at++]));
  }

  on(rows: RowSet): GroupProblem {
    const { study, codes, groups } = this;
    const { columns, classes, sparse, fixed } = study;
    const [starts, freedoms] = [
      new Int32Array(groups.length + 1).fill(1, 1),
      new Float64Array(groups.length).fill(1, 0, 1),
    ];
    for (let k = 1; k < groups.length; k++) {
      starts[k + 1] = codes[k].reduce((end, { means }) => end + means.length, starts[k]);
      freedoms[k] = codes[k].reduce((total, { freedom }) => total + freedom, 0);
    }
    const y = gather(study.y, rows.chosen);
    return {
      X: designOf(columns, codes.flat(), rows, sparse),
      loss: classes ? classRows(y, rows.weights, classes.length) : squaredRows(y, rows.weights),
      starts,
      freedoms: freedoms.map((freedom) => freedom * ((classes?.length ?? 2) - 1)),
      fixed: [...groups.keys()].filter((k) => fixed.includes(groups[k])),
      ridge: classes ? RIDGE : 0,
      rows: y.length,
    };
  }

  /** The same for a search, which makes many passes. */
  forSearch(rows: RowSet): GroupProblem {
    const problem = this.on(rows);
    const { X, loss } = problem;
    const isTall =
      loss.isQuadratic &&
      X.workOn(upTo(X.columns)) > TALL * X.columns * (X.columns + 50) &&
      X.columns <= WIDEST;
    return isTall ? withFewRows(problem, gather(this.study.y, rows.chosen), rows.weights) : problem;
  }
}
