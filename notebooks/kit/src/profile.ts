/** `quick` runs few trials, for tests; `paper` runs the paper's sizes and counts. */
export type Profile = "quick" | "paper";

function readProfile(): Profile {
  const value = process.env.QUASINORM_PROFILE || "quick";
  if (value === "quick" || value === "paper") return value;
  throw new RangeError(`QUASINORM_PROFILE must be "quick" or "paper", not "${value}"`);
}

export const profile: Profile = readProfile();

/** The value for the profile that this notebook runs in. */
export function byProfile<T>(values: { readonly quick: T; readonly paper: T }): T {
  return values[profile];
}
