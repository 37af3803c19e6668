/** A number to `digits` significant digits. Whole numbers under a million are kept exact. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (!Number.isFinite(value) || (Number.isInteger(value) && size < 1e6)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return size < 1e-3 || size >= 1e6 ? rounded.toExponential() : String(rounded);
}

/** A share from 0 to 1 as a percentage, such as "91.4%". */
export function formatPercent(share: number, digits = 3): string {
  return `${formatNumber(100 * share, digits)}%`;
}

/** The least and the greatest, such as "0.56 to 0.86", or one number if they read the same. */
export function formatRange(values: readonly number[], digits = 3): string {
  const ends = [Math.min(...values), Math.max(...values)].map((value) => formatNumber(value, digits));
  return [...new Set(ends)].join(" to ");
}

export function formatCell(value: unknown, digits?: number): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "number") return formatNumber(value, digits);
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return Array.from(value as ArrayLike<unknown>, (entry) => formatCell(entry, digits)).join(", ");
  }
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** Makes text safe inside HTML or SVG. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
