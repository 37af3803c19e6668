/** Dates and times as ISO 8601 text, whatever the time zone of the process. */

const DAY_MS = 86_400_000;
/** The calendar repeats every 400 years. */
const CYCLE_DAYS = 146_097;

const two = (value: bigint): string => String(value).padStart(2, "0");

/** @param day Counted from 1970-01-01. It may lie beyond what a `Date` holds. */
export function dateText(day: number): string {
  const cycles = Math.floor(day / CYCLE_DAYS);
  const text = new Date((day - cycles * CYCLE_DAYS) * DAY_MS).toISOString();
  const year = Number(text.slice(0, 4)) + 400 * cycles;
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return sign + String(Math.abs(year)).padStart(sign ? 6 : 4, "0") + text.slice(4, 10);
}

/** Hours, which may pass 24, minutes and seconds. A tick is 10^-`digits` seconds. */
export function clockText(ticks: bigint, digits: number): string {
  if (ticks < 0n) return `-${clockText(-ticks, digits)}`;
  const second = 10n ** BigInt(digits);
  const seconds = ticks / second;
  const fraction = String(ticks % second)
    .padStart(digits, "0")
    .slice(0, digits)
    .replace(/(000)+$/, "");
  return `${two(seconds / 3600n)}:${two((seconds / 60n) % 60n)}:${two(seconds % 60n)}${fraction && `.${fraction}`}`;
}

/** @param ticks Of 10^-`digits` seconds, from the start of 1970. */
export function timestampText(ticks: bigint, digits: number): string {
  const day = 86_400n * 10n ** BigInt(digits);
  const time = ((ticks % day) + day) % day;
  return `${dateText(Number((ticks - time) / day))}T${clockText(time, digits)}`;
}
