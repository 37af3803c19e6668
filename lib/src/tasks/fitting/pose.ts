import { gather, scale, type Vector } from "../../linalg/vector.js";
import { classRows, squaredRows } from "../../losses/row-losses.js";
import { upTo } from "../../numeric/indices.js";
import { pooledIndices, pooledZeros } from "../../numeric/pooled.js";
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
  /** Those of the groups' columns, in their order. */
  private readonly codes: Code[];
  private readonly shape: Pick<GroupProblem, "starts" | "freedoms" | "fixed">;

  constructor(
    private readonly study: Study,
    learnt: RowSet,
    private readonly groups: readonly number[] = [...study.groups.keys()],
  ) {
    const members: number[] = [];
    for (const g of groups) for (const c of study.groups[g]) members.push(c);
    const codes = learnCodes(study.columns, members, learnt);
    const [starts, freedoms] = [pooledIndices(groups.length + 1), pooledZeros(groups.length)];
    [starts[1], freedoms[0]] = [1, 1];
    for (let k = 1, at = 0; k < groups.length; k++) {
      starts[k + 1] = starts[k];
      for (const end = at + study.groups[groups[k]].length; at < end; at++) {
        starts[k + 1] += codes[at].means.length;
        freedoms[k] += codes[at].freedom;
      }
    }
    scale((study.classes?.length ?? 2) - 1, freedoms);
    const fixed = study.fixed.map((g) => groups.indexOf(g)).filter((k) => k >= 0);
    [this.codes, this.shape] = [codes, { starts, freedoms, fixed }];
  }

  /** Those of some of the problem's groups, which ascend. */
  codesOf(groups: readonly number[]): Code[] {
    const wanted = new Set(groups.flatMap((k) => this.study.groups[this.groups[k]]));
    return this.codes.filter(({ column }) => wanted.has(column));
  }

  on(rows: RowSet): GroupProblem {
    const { study, codes } = this;
    const { columns, classes, sparse } = study;
    const { starts, freedoms, fixed } = this.shape;
    const y = gather(study.y, rows.chosen);
    return {
      X: designOf(columns, codes, rows, sparse),
      loss: classes ? classRows(y, rows.weights, classes.length) : squaredRows(y, rows.weights),
      starts,
      freedoms,
      fixed,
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
