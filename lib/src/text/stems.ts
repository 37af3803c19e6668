import { stemmer } from "stemmer";
import { InputError } from "../core/errors.js";
import { describe } from "../core/validate.js";

const SEPARATORS = /[\s!"#$%&'()*+,\-./:;<=>?@[\]_{}]+/;

/** The Porter stems of a text's words, in order, with numbers, links, addresses and `$` made anonymous. */
export function textStems(text: string): string[] {
  if (typeof text !== "string") throw new InputError("text", `must be a string, but is ${describe(text)}`);
  return (
    text
      .toLowerCase()
      .replace(/<[^<>]+>/g, " ")
      .replace(/\d+/g, "number")
      .replace(/https?:\/\/\S*/g, "httpaddr")
      // Not /\S+@\S+/, which takes quadratic time on a long run without an @.
      .replace(/\S+/g, (run) => (run.slice(1, -1).includes("@") ? "emailaddr" : run))
      .replace(/\$+/g, "dollar")
      .split(SEPARATORS)
      .map((token) => token.replace(/[^a-z]/g, ""))
      .filter((word) => word !== "")
      .map(stemmer)
  );
}
