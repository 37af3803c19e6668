import { InputError, QuasinormError } from "../../core/errors.js";
import { addScaled, type Vector } from "../../linalg/vector.js";
import { type Label, twoClasses } from "../../tasks/models/labels.js";
import { taskFor } from "../call.js";
import type { Shared } from "../codec.js";
import type { Executor } from "../executor.js";
import { versionOf } from "../library-version.js";
import { SHARDS } from "../modules.js";
import { settle } from "../outcome.js";
import type * as operations from "./operations.js";
import type { Frame, Summary } from "./operations.js";

type Operations = typeof operations;
type Rest<F> = F extends (shard: never, ...rest: infer R) => unknown ? R : never;

/** Rows that are sent once, or the name under which a worker holds its own. */
export type ShardSource = Shared | string;

function scatter<Name extends keyof Operations>(
  executor: Executor,
  sources: readonly ShardSource[],
  name: Name,
  rest: (i: number) => Rest<Operations[Name]>,
): Promise<ReturnType<Operations[Name]>[]> {
  const address = { module: SHARDS, name, version: versionOf() };
  return Promise.all(
    sources.map(async (source, i) => {
      const outcome = await executor.run(
        ...taskFor(address, [source, ...rest(i)], typeof source === "string" ? source : undefined),
      );
      try {
        return settle(outcome) as ReturnType<Operations[Name]>;
      } catch (error) {
        if (error instanceof QuasinormError)
          error.message += ` (on shard ${typeof source === "string" ? source : i + 1})`;
        throw error;
      }
    }),
  );
}

function checkAlike(summaries: readonly Summary[], sources: readonly ShardSource[]): void {
  const named = summaries.find(({ features }) => features)?.features;
  for (const [i, { counts, features }] of summaries.entries()) {
    const width = summaries[0].counts.length;
    if (counts.length !== width)
      throw new InputError(
        "shards",
        `${sources[i]} has ${counts.length} features, but ${sources[0]} has ${width}`,
      );
    const odd = features?.findIndex((name, j) => name.toLowerCase() !== named?.[j].toLowerCase()) ?? -1;
    if (odd >= 0)
      throw new InputError(
        "shards",
        `feature ${odd + 1} is "${features?.[odd]}" on ${sources[i]}, but "${named?.[odd]}" on another`,
      );
  }
}

/** Each feature's typical nonzero becomes 1. With `center`, one without zeros loses its mean first. */
function unitsOf(
  summaries: readonly Summary[],
  rows: number,
  center: boolean,
): Pick<Frame, "centers" | "scales"> {
  const [centers, scales] = [0, 1].map(() => new Float64Array(summaries[0].counts.length));
  for (let j = 0; j < centers.length; j++) {
    const total = (term: (summary: Summary) => number): number =>
      summaries.reduce((all, summary) => all + term(summary), 0);
    const [count, first] = [total(({ counts }) => counts[j]), summaries[0].means[j]];
    if (center && count === rows)
      centers[j] = first + total(({ counts, means }) => counts[j] * (means[j] - first)) / rows;
    scales[j] =
      Math.sqrt(
        total(({ counts, means, squares }) => squares[j] + counts[j] * (means[j] - centers[j]) ** 2) / count,
      ) || 1;
  }
  return { centers, scales };
}

/** The master's view of the shards. Sums go in the shards' order, whichever answers first. */
export class Gathering {
  /** The weights, then the bias. */
  readonly dimension: number;
  readonly rows: number;
  /** Each shard's share of the rows. */
  readonly shares: number[];
  readonly classes: [Label, Label];
  readonly features: readonly string[] | undefined;
  readonly frame: Frame;

  private constructor(
    private readonly executor: Executor,
    private readonly sources: readonly ShardSource[],
    summaries: readonly Summary[],
    units: Units,
  ) {
    checkAlike(summaries, sources);
    this.dimension = summaries[0].counts.length + 1;
    this.rows = summaries.reduce((total, { rows }) => total + rows, 0);
    this.shares = summaries.map(({ rows }) => rows / this.rows);
    const labels = summaries.flatMap(({ classes }) => classes);
    this.classes = twoClasses(labels, labels.length).classes;
    this.features = summaries.find(({ features }) => features)?.features;
    this.frame = { positive: this.classes[1], ...unitsOf(summaries, this.rows, units === "centred") };
    if (units === "given") this.frame.scales.fill(1);
  }

  static async of(executor: Executor, sources: readonly ShardSource[], units: Units): Promise<Gathering> {
    return new Gathering(executor, sources, await scatter(executor, sources, "summarize", () => []), units);
  }

  project(
    request: (i: number) => { point: Vector; near: Vector; bound: number },
    softness: number,
  ): Promise<{ y: Vector; excess: number }[]> {
    return scatter(this.executor, this.sources, "project", (i) => {
      const { point, near, bound } = request(i);
      return [this.frame, point, near, bound, softness];
    });
  }

  /** The means over all rows. */
  async measure(w: Vector): Promise<{ loss: number; slope: number; accuracy: number }> {
    const parts = await scatter(this.executor, this.sources, "measure", () => [this.frame, w]);
    const mean = (key: "loss" | "slope" | "correct"): number =>
      parts.reduce((total, part) => total + part[key], 0) / this.rows;
    return { loss: mean("loss"), slope: mean("slope"), accuracy: mean("correct") };
  }

  /** out ← Σ shareᵢ·vectorᵢ */
  mean(vectors: readonly Vector[], out: Vector): Vector {
    out.fill(0);
    for (const [i, vector] of vectors.entries()) addScaled(this.shares[i], vector, out);
    return out;
  }
}

type Units = "given" | "scaled" | "centred";
