/** Dates as days since 1970-01-01, in UTC unless they give their own offset. */

/** How to read a date that starts with two numbers, such as 03/04/2024. */
export type DateOrder = "day-first" | "month-first";

export const DAY_MS = 86_400_000;
const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const TIME =
  /(?:[T\s]+|,\s*)(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([ap]m)?\s*(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_MONTH = /^(\d{4})-(\d\d)$/;
export const MONTH_YEAR = /^(0[1-9]|1[0-2])[-/.]((?:19|20)\d\d)$/;
/** With points and a short year, it must have all six digits, or it is a version number. */
const YEAR_LAST = /^(?!\d\.\d\d?\.\d\d$|\d\d\.\d\.\d\d$)(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_NAME = /^(?:(\d\d?)[-\s.]*)?([a-z]{3,9})\.?[-\s,]*(\d{4}|\d\d)$/i;
const NAME_DAY = /^([a-z]{3,9})\.?\s+(\d\d?),?\s+(\d{4})$/i;

/** Two digits stand for 1969 to 2068, as in POSIX. */
const yearOf = (digits: string): number =>
  Number(digits) + (digits.length > 2 ? 0 : Number(digits) < 69 ? 2000 : 1900);
const monthOf = (name: string): number =>
  MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;

function calendarDay(text: string, order: DateOrder): [year: number, month: number, day: number] | undefined {
  let found = YEAR_FIRST.exec(text);
  if (found) return [Number(found[1]), Number(found[3]), Number(found[4])];
  found = YEAR_MONTH.exec(text);
  if (found) return [Number(found[1]), Number(found[2]), 1];
  found = MONTH_YEAR.exec(text);
  if (found) return [Number(found[2]), Number(found[1]), 1];
  found = YEAR_LAST.exec(text);
  if (found)
    return order === "day-first"
      ? [yearOf(found[4]), Number(found[3]), Number(found[1])]
      : [yearOf(found[4]), Number(found[1]), Number(found[3])];
  found = NAME_DAY.exec(text);
  if (found) return [Number(found[3]), monthOf(found[1]), Number(found[2])];
  found = DAY_NAME.exec(text);
  return found && (found[1] || found[3].length === 4)
    ? [yearOf(found[3]), monthOf(found[2]), Number(found[1] ?? 1)]
    : undefined;
}

/** NaN if it is no date. `Date.parse` would not do: it takes "Room 12", and reads by the machine's time zone. */
export function parseDate(text: string, order: DateOrder): number {
  const time = text.length > 50 ? null : TIME.exec(text);
  const [year, month, day] =
    (text.length <= 50 && calendarDay(time ? text.slice(0, time.index) : text, order)) || [];
  if (!year || !month || !day || month > 12) return Number.NaN;
  const midnight = new Date(Date.UTC(year, month - 1, day));
  if (midnight.getUTCDate() !== day) return Number.NaN;
  const [, hours = 0, minutes = 0, seconds = 0, half, sign, zoneHours = 0, zoneMinutes = 0] = time ?? [];
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const zone = (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return midnight.getTime() / DAY_MS + (60 * hour + Number(minutes) - zone + Number(seconds) / 60) / 1440;
}

/** A spreadsheet counts days from 1899-12-30. */
export const SERIAL_OF_1970 = 25_569;

/** A date that is written as a number, told by its size: a spreadsheet's, yyyymmdd, or seconds or milliseconds since 1970. Else NaN. */
export function daysOfNumber(value: number): number {
  if (value >= 1e4 && value < 8e4) return value - SERIAL_OF_1970;
  if (value >= 19e6 && value < 22e6)
    return parseDate(String(value).replace(/^(\d{4})(\d\d)/, "$1-$2-"), "month-first");
  if (value >= 1e8 && value < 5e9) return (1000 * value) / DAY_MS;
  return value >= 1e11 && value < 5e12 ? value / DAY_MS : Number.NaN;
}

export const hasOrder = (text: string): boolean =>
  !Object.is(parseDate(text, "day-first"), parseDate(text, "month-first"));

/** The rest of a sentence that starts with a column's name. */
export const guessedOrder = (order: DateOrder): string =>
  `could have its day or its month first, and was read ${order.replace("-", " ")}; write it as year-month-day to be sure`;

/** The order under which more of the texts are dates. Where both read all, and differently, points mean day first, and it is a guess. */
export function findDateOrder(texts: readonly string[]): { order: DateOrder; isGuess: boolean } {
  const [byDay, byMonth] = (["day-first", "month-first"] as const).map((order) =>
    texts.map((text) => parseDate(text, order)),
  );
  const [days, months] = [byDay, byMonth].map((read) => read.filter(Number.isFinite).length);
  if (days !== months) return { order: days > months ? "day-first" : "month-first", isGuess: false };
  const doubtful = texts.find((_, i) => !Object.is(byDay[i], byMonth[i]));
  // Monthly data keep one day of the month, so the number that varies is the month.
  const firsts = new Set(texts.map((text) => Number.parseInt(text, 10))).size;
  return {
    order: doubtful && (firsts === 1 || /^\d+\./.test(doubtful)) ? "day-first" : "month-first",
    isGuess: doubtful !== undefined,
  };
}
