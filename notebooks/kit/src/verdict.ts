export const VERDICTS = [
  "holds",
  "holds under a stated reading",
  "does not hold",
  "cannot be tested",
] as const;

export type Verdict = (typeof VERDICTS)[number];

/** A claim as the notebook's output records it. */
export interface CheckedClaim {
  readonly figure: string;
  readonly claim: string;
  readonly paper: string;
  readonly measured: string;
  readonly asserted?: string;
  readonly reading?: string;
  readonly missing?: string;
  /** Null for a check of our own, and for a claim that cannot be tested. */
  readonly holds: boolean | null;
  readonly passed: boolean;
}

/** The verdict on a paper's claim; nothing for a check of our own. */
export function verdictOf({ holds, reading, missing }: CheckedClaim): Verdict | undefined {
  if (missing) return "cannot be tested";
  if (holds === null) return undefined;
  if (!holds) return "does not hold";
  return reading ? "holds under a stated reading" : "holds";
}

/** What a verdict rests on: the reading, or what the paper leaves out. */
export function groundsOf({ holds, reading, missing }: CheckedClaim): string {
  if (missing) return `Missing: ${missing}`;
  return reading ? `${holds ? "Reading" : "Tried"}: ${reading}` : "";
}
