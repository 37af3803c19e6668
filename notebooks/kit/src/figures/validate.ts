import type { Named, Numbers } from "./types.js";

type Columns = Named & { readonly y: Numbers; readonly lower?: Numbers; readonly upper?: Numbers };

/** Checks that a series has one value for each of `length` positions. */
export function checkLengths(series: Columns, length: number): void {
  if (!series.lower !== !series.upper) {
    throw new RangeError(`series "${series.name}" needs both lower and upper, or neither`);
  }
  for (const key of ["y", "lower", "upper"] as const) {
    const values = series[key];
    if (values && values.length !== length) {
      throw new RangeError(
        `series "${series.name}" has ${values.length} values in ${key} for ${length} in x`,
      );
    }
  }
}

/** Every value that the vertical axis must hold. */
export function verticalValues({ y, lower = [], upper = [] }: Columns): number[] {
  return [y, lower, upper].flatMap((values) => Array.from(values));
}
