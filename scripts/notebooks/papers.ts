/** The papers' figures, and the counting of verdicts on them. */
import { VERDICTS, type Verdict, verdictOf } from "../../notebooks/kit/src/verdict.js";
import type { Claim } from "./format.js";

export interface Paper {
  /** Starts the names of its figures: "sleem-3", "sleem-table-1", and for a claim of the text alone "sleem-§6". */
  readonly key: string;
  readonly short: string;
  readonly authors: string;
  readonly title: string;
  readonly figures: number;
  readonly tables: number;
}

export const PAPERS: readonly Paper[] = [
  {
    key: "ashour",
    short: "Ashour",
    authors: "Ashour, Lagoa and Aybat",
    title: "Lp Quasi-norm Minimization",
    figures: 3,
    tables: 0,
  },
  {
    key: "sleem",
    short: "Sleem",
    authors: "Sleem, Ashour, Aybat and Lagoa",
    title: "Lp quasi-norm minimization: algorithm and applications",
    figures: 6,
    tables: 1,
  },
  {
    key: "das-gupta",
    short: "Das Gupta",
    authors: "Das Gupta and Kumar",
    title: "Non-Convex P-norm Projection for Robust Sparsity",
    figures: 8,
    tables: 0,
  },
  {
    key: "bayram",
    short: "Bayram",
    authors: "Bayram",
    title: "p-Norm Minimization over Intersections of Convex Sets",
    figures: 2,
    tables: 0,
  },
  {
    key: "mourad",
    short: "Mourad",
    authors: "Mourad and Reilly",
    title: "ℓp Minimization for Sparse Vector Reconstruction",
    figures: 2,
    tables: 0,
  },
];

export interface Place {
  readonly paper: Paper;
  /** Such as "Fig. 3", "Table 1" or "§6". */
  readonly label: string;
}

/** Where in a paper a name points; nothing for a figure of our own. A letter after the number names a panel. */
export function placeOf(name: string): Place | undefined {
  for (const paper of PAPERS) {
    const found = new RegExp(`^${paper.key}-(?:(\\d+)[a-z]?|table-(\\d+)|(§.+))$`).exec(name);
    if (found) return { paper, label: found[3] ?? (found[2] ? `Table ${found[2]}` : `Fig. ${found[1]}`) };
  }
  return undefined;
}

/** The names of a paper's figures and tables. */
export function namesIn({ key, figures, tables }: Paper): string[] {
  const numbered = (count: number, stem: string) =>
    Array.from({ length: count }, (_, k) => `${stem}-${k + 1}`);
  return [...numbered(figures, key), ...numbered(tables, `${key}-table`)];
}

export const isOurs = (claim: Claim): boolean => verdictOf(claim) === undefined;

export function countOf(claims: readonly Claim[], verdict: Verdict): number {
  return claims.filter((claim) => verdictOf(claim) === verdict).length;
}

/** Such as "2 hold, 1 does not hold". */
export function tally(claims: readonly Claim[]): string {
  return VERDICTS.map((verdict) => ({ verdict, count: countOf(claims, verdict) }))
    .filter(({ count }) => count > 0)
    .map(
      ({ verdict, count }) =>
        `${count} ${count === 1 ? verdict : verdict.replace("holds", "hold").replace("does", "do")}`,
    )
    .join(", ");
}
