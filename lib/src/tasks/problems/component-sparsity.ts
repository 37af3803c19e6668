/** How many components `sparsePca` finds, and how sparse each is. */
import { InfeasibleError, InputError } from "../../core/errors.js";
import { checkExponent, checkFinite, checkInteger } from "../../core/validate.js";
import { isList } from "../../linalg/input.js";
import { directionByBound, directionByCount, type SparseDirection } from "../../prox/sparse-direction.js";
import type { Allowance } from "../../solvers/components/moves.js";

export interface Sparsity {
  /** The exponent of the bound, in (0, 1]; ½ by default. It plays no part with `nonzeros` or `totalNonzeros`. */
  p?: number;
  /** 1 by default, or the length of a list of `nonzeros`. */
  components?: number;
  /** On Σ|x|ᵖ of each unit loading vector, so at least 1. By default that of ⌈√columns⌉ equal loadings. */
  bound?: number;
  /**
   * The most nonzeros in each loading vector, in place of `bound`. With one number the components are found in turn.
   * With a list, one count for each, they are chosen together.
   */
  nonzeros?: number | ArrayLike<number>;
  /** The most nonzeros in all the loading vectors, to be shared out among them. In place of `nonzeros` and `bound`. */
  totalNonzeros?: number;
}

export function componentCount({ components, nonzeros }: Sparsity): number {
  if (components !== undefined) checkInteger("components", components, 1);
  if (!isList(nonzeros)) return components ?? 1;
  if (nonzeros.length === 0) throw new InputError("nonzeros", "is an empty list");
  if (components !== undefined && components !== nonzeros.length)
    throw new InputError("nonzeros", `lists ${nonzeros.length} counts, but components is ${components}`);
  return nonzeros.length;
}

function checkCount(count: unknown, columns: number, verb: string): number {
  const checked = checkInteger("nonzeros", count, 1);
  if (checked > columns) throw new InputError("nonzeros", `${verb} ${count}, but X has ${columns} columns`);
  return checked;
}

function evenShares(total: number, components: number, columns: number): number[] {
  if (checkInteger("totalNonzeros", total, 1) < components)
    throw new InputError("totalNonzeros", `is ${total}, but each of the ${components} components needs one`);
  if (total > components * columns) {
    throw new InputError(
      "totalNonzeros",
      `is ${total}, but the loadings are only ${columns} columns × ${components} components`,
    );
  }
  return Array.from({ length: components }, (_, c) => Math.ceil((total - c) / components));
}

/** One rule for every component, or counts for the components together. */
export function sparsityOf(
  options: Sparsity,
  components: number,
  columns: number,
): SparseDirection | Allowance {
  const p = checkExponent(options.p);
  const { nonzeros, totalNonzeros, bound = Math.ceil(Math.sqrt(columns)) ** (1 - p / 2) } = options;
  const [first, second] = (["totalNonzeros", "nonzeros", "bound"] as const).filter(
    (name) => options[name] !== undefined,
  );
  if (second) throw new InputError(first, `cannot be given together with ${second}`);
  if (totalNonzeros !== undefined)
    return { counts: evenShares(totalNonzeros, components, columns), isShared: true };
  if (isList(nonzeros))
    return { counts: Array.from(nonzeros, (count) => checkCount(count, columns, "lists")), isShared: false };
  if (nonzeros !== undefined) return directionByCount(columns, checkCount(nonzeros, columns, "is"));
  if (checkFinite("bound", bound) < 1) {
    throw new InfeasibleError(
      "bound",
      `${bound} is unreachable; every unit vector has Σ|x|^p of 1 or more`,
      1,
    );
  }
  return directionByBound(columns, p, bound);
}
