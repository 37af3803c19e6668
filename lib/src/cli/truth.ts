/** The true values that new data may hold, to score predictions against. */
import type { FileTable } from "../io/table.js";
import { isMissingLabel, parseNumber, parseTruth } from "../tables/cells.js";
import { asQuantity, textsOf } from "../tables/columns.js";
import { listed, nameFinder } from "../tables/names.js";
import { denseNumbers, toSource } from "../tables/source.js";
import { looseSpelling } from "../tables/spellings.js";
import type { Label } from "../tasks/models/labels.js";
import type { Invocation } from "./invocation.js";
import { counted } from "./text.js";

const ANSWERS: Record<string, number | undefined> = { YES: 1, NO: 0 };

function numberOf(text: string): number {
  return (
    [parseNumber(text), parseTruth(text)].find(Number.isFinite) ?? ANSWERS[looseSpelling(text)] ?? Number.NaN
  );
}

/** A file may spell a class in its own way, as 1.0 for 1, or TRUE for true or for 1. */
function classFinder(classes: readonly Label[]): (text: string) => Label | undefined {
  const spelt = classes.map(String);
  const [find, findLoosely] = [nameFinder(spelt), nameFinder(spelt.map(looseSpelling))];
  const numbers = spelt.map((text) => (text.length < 16 ? numberOf(text) : Number.NaN));
  return (text) => classes[find(text) ?? findLoosely(looseSpelling(text)) ?? numbers.indexOf(numberOf(text))];
}

/** Undefined for a row without one. */
export function truthOf(
  table: FileTable,
  column: number,
  classes: readonly Label[] | undefined,
  { warn }: Invocation,
): (Label | undefined)[] {
  const cells = toSource("data", table).cells(column);
  if (!classes) {
    const numbers = denseNumbers(asQuantity(cells) ?? cells, table.rows);
    return Array.from(numbers, (value) => (Number.isFinite(value) ? value : undefined));
  }
  const texts = textsOf(cells, table.rows);
  const find = classFinder(classes);
  const known = new Map([...new Set(texts)].map((text) => [text, find(text)]));
  const strange = texts.filter((text) => !isMissingLabel(text) && known.get(text) === undefined);
  if (strange.length > 0) {
    const labels = `${listed([...new Set(strange)])}; its classes are ${listed(classes.map(String))}`;
    warn(
      `${table.path}: ${counted(strange.length, "row")} counted as wrong, for unknown labels that the model never saw: ${labels}`,
    );
  }
  return texts.map((text) => (isMissingLabel(text) ? undefined : (known.get(text) ?? text)));
}
