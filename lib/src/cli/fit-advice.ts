/** Points from `recover` and `classify` to `fit`, where a table has met a bound that was made for exact problems. */
import { flagOf, shellWord } from "./flag-words.js";
import { READING_FLAGS } from "./inputs.js";
import type { Invocation } from "./invocation.js";

const SHARED_FLAGS = ["target", "features", "ignore", "rowNames", ...READING_FLAGS] as const;

/** The same files and columns, for `fit`. */
export function fitCommand({ files, flags }: Invocation): string {
  const words = SHARED_FLAGS.flatMap((name) =>
    [flags[name] ?? []]
      .flat()
      .flatMap((value) =>
        typeof value === "boolean"
          ? [flagOf(value ? name : `no-${name}`)]
          : [flagOf(name), value === "\t" ? "tab" : String(value)],
      ),
  );
  return `  quasinorm fit ${[...files, ...words].map(shellWord).join(" ")}`;
}

/** Whether the caller has said nothing of how well the model must fit. */
const hasDefaultBound = ({ options }: Invocation): boolean =>
  !["epsilon", "lambda", "nonzeros"].some((name) => name in options);

export function afterUnreachable(invocation: Invocation): string[] {
  return hasDefaultBound(invocation)
    ? [
        "The default bound asks for an exact fit, which measured data seldom have. For the few columns that predict, run:",
        fitCommand(invocation),
      ]
    : [];
}

/** @param why The evidence that any target would have been fitted as well. */
export function warnOfExactFit(invocation: Invocation, why: string): void {
  if (hasDefaultBound(invocation))
    invocation.warn(
      `${why}, as it would with any target, so it says little of new rows. For the few columns that predict, run:\n${fitCommand(invocation)}`,
    );
}
