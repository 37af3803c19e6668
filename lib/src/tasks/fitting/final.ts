/** From the chosen candidate to the model: an exact solve on all the rows, in the table's own units, with its certificate. */
import type { Certificate } from "../../core/certificate.js";
import { Budget } from "../../core/driver.js";
import { norm, type Vector } from "../../linalg/vector.js";
import { type Candidate, shrinkageOf } from "../../solvers/groups/auto.js";
import { lengthOf } from "../../solvers/groups/model.js";
import { GroupNewton, type Point } from "../../solvers/groups/newton.js";
import { columnsOf, offsetsOf, pullsOn } from "../../solvers/groups/problem.js";
import { isCentred } from "../../tables/design.js";
import { type Layout, type Term, termOf, termScores } from "../../tables/terms.js";
import type { FitDefinition } from "../models/table.js";
import { Encoded, rowSet } from "./pose.js";
import type { Study } from "./study.js";

const TOLERANCE = 1e-12;
/** An exact fit's residual is judged against this share of the target's spread, and the second of its offset. */
const [LEAST_RESIDUAL, OFFSET_SHARE] = [1e-6, 1e-10];

export interface FinalModel {
  readonly definition: FitDefinition;
  readonly certificate: Certificate;
  /** The loss with the ridge, in the study's units. */
  readonly objective: number;
  readonly steps: number;
}

function definitionOf(
  study: Study,
  layout: Layout,
  encoded: Encoded,
  outputs: number,
  { groups, values }: Point,
): FitDefinition {
  const { columns, sparse, classes, mean, scale } = study;
  const base = Array.from(values.subarray(0, outputs), (entry) => entry * scale);
  const terms: Term[] = [];
  let first = outputs;
  for (const code of encoded.codesOf(groups).filter(({ means }) => means.length > 0)) {
    const column = columns[code.column];
    const { term, offset } = termOf(
      column,
      code,
      isCentred(column, sparse),
      outputs,
      (slot, k) => scale * values[first + slot * outputs + k],
    );
    for (const [k, entry] of offset.entries()) base[k] += entry;
    terms.push(term);
    first += code.means.length * outputs;
  }
  return {
    ...layout,
    base: base.map((entry) => entry + mean),
    terms: terms.sort((a, b) => a.index - b.index),
    classes,
  };
}

/** The model's own scores on the caller's columns, in the study's rows and units. */
function scoresIn(study: Study, { base, terms }: FitDefinition): Vector {
  const { columns, rows, y, mean, scale } = study;
  const wanted = new Set(terms.map(({ index }) => index));
  const all = termScores(
    base,
    terms,
    columns.filter(({ index }) => wanted.has(index)),
    y.length,
  );
  const scores = new Float64Array(base.length * rows.length);
  for (let k = 0, at = 0; k < base.length; k++)
    for (let i = 0; i < rows.length; i++) scores[at++] = (all[k * y.length + rows[i]] - mean) / scale;
  return scores;
}

/** @param chosen In the codes of all the rows. Without values, it is fitted from zero. */
export function finalModel(
  study: Study,
  layout: Layout,
  chosen: Pick<Candidate, "groups" | "p" | "lambda"> & Partial<Point>,
): FinalModel {
  const rows = rowSet(study, study.rows);
  const encoded = new Encoded(study, rows, chosen.groups);
  const [problem, shrinkage, all] = [encoded.on(rows), shrinkageOf(chosen), [...chosen.groups.keys()]];
  const { X, loss, ridge } = problem;
  const engine = new GroupNewton(
    problem,
    new Budget(),
    chosen.values && { groups: all, values: chosen.values },
  );
  const point = engine.solve(all, TOLERANCE, shrinkage);
  const definition = definitionOf(study, layout, encoded, loss.outputs, point);

  const { groups, values } = point;
  const [scores, offsets, levels] = [
    scoresIn(study, definition),
    offsetsOf(problem, groups),
    engine.levelsAt(groups, values, shrinkage),
  ];
  const residual = scores.slice();
  loss.evaluate(scores, residual, scores.slice());
  const breaches = pullsOn(X, columnsOf(problem, groups), residual);
  for (let k = 1; k < groups.length; k++) {
    const bend = ridge + (levels[k] && levels[k] / lengthOf(values, offsets[k], offsets[k + 1]));
    for (let i = offsets[k]; i < offsets[k + 1]; i++) breaches[i] -= bend * values[i];
  }
  X.discard();
  const root = Math.sqrt(X.rows);
  const floor = root * (LEAST_RESIDUAL + (OFFSET_SHARE * Math.abs(study.mean)) / study.scale);
  const optimality = norm(breaches) / (root * (norm(residual) + floor));
  return {
    definition,
    certificate: { optimality, convex: chosen.p === 1 || chosen.lambda === 0 },
    objective: engine.objective,
    steps: engine.steps,
  };
}
