import { conclude } from "../../core/certificate.js";
import { Budget } from "../../core/driver.js";
import { ascending } from "../../numeric/indices.js";
import { type Candidate, toleranceFor } from "../../solvers/groups/auto.js";
import { bestGroups } from "../../solvers/groups/best-subset.js";
import { lassoPath } from "../../solvers/groups/lasso-path.js";
import { GroupNewton } from "../../solvers/groups/newton.js";
import { PROOF_SECONDS, type Subset } from "../../solvers/subset/auto.js";
import type { Allocate } from "../../tables/source.js";
import type { Layout } from "../../tables/terms.js";
import { fitModel } from "../models/table.js";
import { finalModel } from "./final.js";
import { type JobResult, runJob } from "./job.js";
import { notesOnChoice } from "./notes.js";
import type { FitOptions } from "./options.js";
import { type Plan, planFor } from "./plan.js";
import { Encoded, rowSet } from "./pose.js";
import type { FitResult } from "./result.js";
import { type Study, studyOf } from "./study.js";
import { shownAsFit } from "./summary.js";
import { Validation } from "./validation.js";

/** One call of `fit`. Whoever holds it runs the jobs, here or on threads, and reports each. */
export class Fitting {
  readonly budget: Budget;
  readonly study: Study;
  readonly plan: Plan;
  readonly jobs: number;
  private readonly layout: Layout;
  private readonly notes: string[];
  private readonly results: JobResult[] = [];
  private done = 0;

  constructor(
    data: unknown,
    target: unknown,
    private readonly options: FitOptions,
    allocate?: Allocate,
  ) {
    this.budget = new Budget({ timeLimit: options.timeLimit });
    ({
      study: this.study,
      layout: this.layout,
      notes: this.notes,
    } = studyOf(data, target, options, allocate));
    this.plan = planFor(this.study, options);
    this.jobs = 1 + this.plan.heldOut.length;
  }

  report(job: number, result: JobResult): void {
    this.results[job] = result;
    this.budget.iterations += result.steps;
    if (!result.finished) this.budget.interruption ??= "time-limit";
    if (this.options.onProgress?.(++this.done, this.jobs) === false) this.budget.interruption ??= "stopped";
  }

  runHere(): FitResult {
    for (let job = 0; job < this.jobs && (job === 0 || this.budget.remains()); job++)
      this.report(job, runJob(this.study, this.plan, job, this.budget));
    return this.finish();
  }

  /** A wider search than the folds had, on all the rows. */
  private bestOfSize(size: number, found: Candidate): Subset {
    const { study, options } = this;
    const { certify, seed, onProgress, timeLimit } = options;
    if (this.budget.interruption) return { groups: [...found.groups], optimal: false, lowerBound: 0 };
    const seconds = certify && timeLimit === undefined ? PROOF_SECONDS : this.budget.secondsLeft();
    const budget = new Budget({ timeLimit: seconds, onIteration: () => onProgress?.(this.done, this.jobs) });
    const rows = rowSet(study, study.rows);
    const problem = new Encoded(study, rows).forSearch(rows);
    function* starts(): Generator<readonly number[]> {
      yield found.groups;
      const engine = new GroupNewton(problem, budget);
      engine.solve(problem.fixed, toleranceFor(problem));
      for (const { groups } of lassoPath(engine, toleranceFor(problem), budget))
        if (groups.length > size) return yield groups;
    }
    const subset = bestGroups(problem, size, { certify, seed, starts: starts() }, budget);
    problem.X.discard();
    if (!subset.optimal) this.budget.interruption ??= budget.interruption;
    return budget.interruption && subset.groups.length < found.groups.length
      ? { ...subset, groups: ascending(found.groups) }
      : subset;
  }

  finish(): FitResult {
    const { study, plan, budget, options } = this;
    const validation = new Validation(study, plan, this.results);
    const chosen = validation.choose();
    const { candidate } = chosen;
    const subset = study.size === undefined ? undefined : this.bestOfSize(study.size, candidate);
    const { definition, certificate, objective, steps } = finalModel(
      study,
      this.layout,
      subset ? { groups: subset.groups, p: 0, lambda: 0 } : candidate,
    );
    budget.iterations += steps;
    const model = fitModel(definition);
    const heldOut = validation.heldOut();
    const inUnits = (loss: number): number =>
      study.classes ? loss * study.meanWeight : study.scale * Math.sqrt(2 * loss * study.meanWeight);
    return shownAsFit({
      ...model,
      score: heldOut.model.score,
      heldOut,
      frequencies: validation.frequencies(chosen, model.features),
      path: validation.path(chosen, model.features),
      notes: [...this.notes, ...notesOnChoice(study, plan, heldOut, model.features, options.nonzeros)],
      p: candidate.p,
      rows: study.rows.length,
      columns: study.columns.length,
      objective: inUnits(objective),
      ...(subset && {
        optimal: subset.optimal,
        lowerBound: inUnits(subset.optimal ? objective : Math.min(objective, subset.lowerBound)),
      }),
      ...conclude(budget, !budget.interruption, {
        ...certificate,
        fault: options.certify ? subset?.fault : undefined,
      }),
    });
  }
}
