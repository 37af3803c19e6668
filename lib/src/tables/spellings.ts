/** Values of a category that were typed in more than one way. */
import { fold, quote } from "./cells.js";

/** A value without its letter case, its spacing and a full stop after a word. */
export const looseSpelling = (text: string): string => fold(text).replace(/(?<=\p{L})\.$/u, "");

/** Letter case can be the whole meaning of a short code, or of one such as "AaBb". */
function keyOf(text: string): string {
  const plain = text.normalize("NFKC");
  const isCode = (plain.length < 3 && !/^no$/i.test(plain)) || /\p{Ll}\p{Lu}/u.test(plain);
  return isCode ? ` ${plain}` : looseSpelling(plain);
}

/** Each text in the commonest spelling of its value, with the rest of a sentence that says so. */
export function unified(texts: readonly string[]): { texts: readonly string[]; remark?: string } {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  const [commonest, others] = [new Map<string, string>(), new Map<string, string>()];
  for (const [text] of [...counts].sort((a, b) => b[1] - a[1])) {
    const key = keyOf(text);
    const first = commonest.get(key);
    if (first === undefined) commonest.set(key, text);
    else others.set(text, first);
  }
  const [example] = others;
  if (!example) return { texts };
  return {
    texts: texts.map((text) => others.get(text) ?? text),
    remark: `spells some values in more than one way, so ${quote(example[0])} was taken for ${quote(example[1])}${others.size > 1 ? ", and so on" : ""}`,
  };
}
