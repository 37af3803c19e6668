import { display } from "./display.js";
import { formatCell } from "./format.js";
import { profile } from "./profile.js";
import { tableMarkup } from "./table-markup.js";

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
  /** The assertion of what does hold. By default `holds`, which asserts the paper's claim. */
  readonly passed?: boolean;
}

interface OwnClaim extends ClaimText {
  readonly holds: null;
  readonly passed: boolean;
}

export type Claim = PaperClaim | OwnClaim;

/** A claim as the notebook's output records it. */
interface CheckedClaim {
  readonly figure: string;
  readonly claim: string;
  readonly paper: string;
  readonly measured: string;
  readonly asserted?: string;
  readonly holds: boolean | null;
  readonly passed: boolean;
}

/** Cells can lose their types to `any`, so nothing merely truthy may pass as a verdict. */
function check({ figure, claim, paper, measured, asserted, holds, passed }: Claim): CheckedClaim {
  const misuse = (cause: string): Error => new TypeError(`checkClaims: "${claim}" ${cause}`);
  if (!figure || !claim) throw misuse("needs both figure and claim");
  if (holds !== null && typeof holds !== "boolean") throw misuse("needs holds to be true, false or null");
  const verdict = passed ?? holds;
  if (typeof verdict !== "boolean") throw misuse("needs passed to be true or false");
  const value = formatCell(measured);
  if (value === "" || /\b(NaN|undefined)\b/.test(value)) throw misuse(`has no measured value: "${value}"`);
  const note = asserted === undefined ? {} : { asserted };
  return { figure, claim, paper: formatCell(paper), measured: value, ...note, holds, passed: verdict };
}

function tableRow({ figure, claim, paper, measured, asserted, holds, passed }: CheckedClaim): string[] {
  const outcome = passed ? "passed" : "FAILED";
  const reproduces = holds === null ? "our claim" : formatCell(holds);
  return [figure, claim, paper, measured, reproduces, asserted ? `${outcome}: ${asserted}` : outcome];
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
      header: ["Figure", "Claim", "Paper", "Measured", "Reproduces", "Check"],
      rows: checked.map(tableRow),
    }),
    "application/vnd.quasinorm.claims+json": { profile, claims: checked },
  });
  const failures = checked.filter((claim) => !claim.passed).map(describeFailure);
  if (failures.length > 0) {
    throw new Error([`${failures.length} of ${checked.length} claims failed:`, ...failures].join("\n"));
  }
}
