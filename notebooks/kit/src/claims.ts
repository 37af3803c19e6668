import { kernelMode } from "quasinorm";
import { display } from "./display.js";
import { formatCell } from "./format.js";
import { profile } from "./profile.js";
import { tableMarkup } from "./table-markup.js";
import { type CheckedClaim, groundsOf, type Verdict, verdictOf } from "./verdict.js";

interface ClaimText {
  /** The name of the figure or table that the claim is about, such as "ashour-1". */
  readonly figure: string;
  readonly claim: string;
  /** The paper's value. */
  readonly paper?: string | number | null;
  readonly measured: string | number;
  /** What `passed` asserts, where that is not the claim itself. */
  readonly asserted?: string;
}

interface PaperClaim extends ClaimText {
  /** Whether the paper's claim reproduces. */
  readonly holds: boolean;
  /** Where the verdict hangs on a choice that the paper leaves open: the choice made, or for a claim that fails, those tried. */
  readonly reading?: string;
  /** The assertion of what does hold. By default `holds`, which asserts the paper's claim. */
  readonly passed?: boolean;
}

interface OwnClaim extends ClaimText {
  readonly holds: null;
  readonly passed: boolean;
}

interface UntestableClaim extends ClaimText {
  /** The parameter or data set that decides the claim, and that the paper does not supply. */
  readonly missing: string;
  readonly holds?: null;
  readonly passed: boolean;
}

export type Claim = PaperClaim | OwnClaim | UntestableClaim;

const ANSWERS: Record<Verdict, string> = {
  holds: "yes",
  "holds under a stated reading": "yes, under a stated reading",
  "does not hold": "no",
  "cannot be tested": "cannot be tested",
};

/** Cells can lose their types to `any`, so nothing merely truthy may pass as a verdict. */
function check(given: Claim): CheckedClaim {
  const { figure, claim, paper, measured, asserted, passed } = given;
  const { reading, missing } = given as Partial<CheckedClaim>;
  const holds = missing === undefined ? given.holds : (given.holds ?? null);
  const misuse = (cause: string): Error => new TypeError(`checkClaims: "${claim}" ${cause}`);
  if (!figure || !claim) throw misuse("needs both figure and claim");
  if (holds !== null && typeof holds !== "boolean") throw misuse("needs holds to be true, false or null");
  for (const [name, text] of Object.entries({ reading, missing })) {
    if (text !== undefined && (typeof text !== "string" || !text.trim()))
      throw misuse(`needs ${name} in words`);
  }
  if (missing && holds !== null) throw misuse("cannot be tested, so it takes no holds");
  if (reading && holds === null) throw misuse("has a reading, so it needs holds to be true or false");
  const verdict = passed ?? holds;
  if (typeof verdict !== "boolean") throw misuse("needs passed to be true or false");
  const value = formatCell(measured);
  if (value === "" || /\b(NaN|undefined)\b/.test(value)) throw misuse(`has no measured value: "${value}"`);
  const notes = Object.fromEntries(
    Object.entries({ asserted, reading, missing }).filter(([, text]) => text !== undefined),
  );
  return { figure, claim, paper: formatCell(paper), measured: value, ...notes, holds, passed: verdict };
}

function tableRow(checked: CheckedClaim): string[] {
  const { figure, claim, paper, measured, asserted, passed } = checked;
  const outcome = passed ? "passed" : "FAILED";
  const verdict = verdictOf(checked);
  const answer = [verdict ? ANSWERS[verdict] : "our own check", groundsOf(checked)]
    .filter(Boolean)
    .join(". ");
  return [figure, claim, paper, measured, answer, asserted ? `${outcome}: ${asserted}` : outcome];
}

function describeFailure({ figure, claim, paper, measured, asserted }: CheckedClaim): string {
  return `  ${figure}: ${asserted ?? claim} (measured: ${measured}${paper ? `; paper: ${paper}` : ""})`;
}

/** Shows each claim beside its measured value, then throws if any has not passed. */
export function checkClaims(claims: readonly Claim[]): void {
  if (claims.length === 0) throw new RangeError("checkClaims: claims is empty");
  const checked = claims.map(check);
  display({
    ...tableMarkup({
      title: `Claims (${profile} profile)`,
      header: ["Figure", "Claim", "Paper", "Measured", "Holds", "Check"],
      rows: checked.map(tableRow),
    }),
    "application/vnd.quasinorm.claims+json": { profile, claims: checked },
    "application/vnd.quasinorm.kernels+json": { mode: kernelMode() },
  });
  const failures = checked.filter((claim) => !claim.passed).map(describeFailure);
  if (failures.length > 0) {
    throw new Error([`${failures.length} of ${checked.length} claims failed:`, ...failures].join("\n"));
  }
}
