/** Dates and times as ISO 8601 text, whatever the time zone of the process. */
import { DAY_MS } from "../../tables/dates.js";

/** The calendar repeats every 400 years. */
const CYCLE_DAYS = 146_097;

const SECONDS = Array.from({ length: 10 }, (_, digits) => 10n ** BigInt(digits));

const two = (value: number): string => (value < 10 ? `0${value}` : String(value));

/** Neighbouring rows often share their day, and `Date` is slow. */
let last = { day: 0, text: "1970-01-01" };

/** @param day Counted from 1970-01-01. It may lie beyond what a `Date` holds. */
export function dateText(day: number): string {
  if (day === last.day) return last.text;
  const cycles = Math.floor(day / CYCLE_DAYS);
  const text = new Date((day - cycles * CYCLE_DAYS) * DAY_MS).toISOString();
  const year = Number(text.slice(0, 4)) + 400 * cycles;
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  last = { day, text: sign + String(Math.abs(year)).padStart(sign ? 6 : 4, "0") + text.slice(4, 10) };
  return last.text;
}

/** Hours, which may pass 24, minutes and seconds. A tick is 10^-`digits` seconds. */
export function clockText(ticks: bigint, digits: number): string {
  if (ticks < 0n) return `-${clockText(-ticks, digits)}`;
  const seconds = Number(ticks / SECONDS[digits]);
  const rest = ticks % SECONDS[digits];
  const fraction = rest
    ? `.${String(rest)
        .padStart(digits, "0")
        .replace(/(000)+$/, "")}`
    : "";
  return `${two(Math.floor(seconds / 3600))}:${two(Math.floor(seconds / 60) % 60)}:${two(seconds % 60)}${fraction}`;
}

/** @param ticks Of 10^-`digits` seconds, from the start of 1970. */
export function timestampText(ticks: bigint, digits: number): string {
  const day = 86_400n * SECONDS[digits];
  const time = ((ticks % day) + day) % day;
  // Joining makes one flat string, where adding would keep every piece.
  return [dateText(Number((ticks - time) / day)), clockText(time, digits)].join("T");
}
