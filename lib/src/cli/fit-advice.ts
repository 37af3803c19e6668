/** Points from `recover` and `classify` to `fit`, where a table has met a bound that was made for exact problems. */
import type { Invocation } from "./invocation.js";

/** A word that a shell would leave as it is. */
const word = (text: string): string =>
  /^[\p{L}\p{N}_./:,=@+-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** The same files and columns, for `fit`. */
function fitCommand({ files, flags }: Invocation): string {
  const valued = (["target", "features", "ignore", "delimiter", "decimal", "encoding"] as const).flatMap(
    (name) => [flags[name] ?? []].flat().flatMap((value) => [`--${name}`, value]),
  );
  const header = flags.header === undefined ? [] : [flags.header ? "--header" : "--no-header"];
  return `  quasinorm fit ${[...files, ...valued, ...header].map(word).join(" ")}`;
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
