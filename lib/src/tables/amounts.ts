/** Percentages and sums of money. */

/** A number as it stands without its unit and its sign. */
export interface Amount {
  readonly digits: string;
  /** "%", a currency, or "" where only its sign is an accountant's. */
  readonly unit: string;
  readonly negative: boolean;
}

const CURRENCY = String.raw`(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|BRL|SEK|NOK|DKK|PLN|CZK|kr\.?|zł|Kč)`;
const AMOUNT = new RegExp(
  String.raw`^([-+−]?)\s?(?:(${CURRENCY})(\s*))?(\()?([-+−]?)([\d.,][\d.,'’\s]*?)(\))?\s?(${CURRENCY}|[%％])?$`,
  "u",
);
const LONGEST_AMOUNT = 40;

export function amountOf(cell: string): Amount | undefined {
  if (cell.length > LONGEST_AMOUNT) return undefined;
  // Ledgers put the minus last. Without a mark, "2-" may be a grade.
  if (/^[\d.,]*\d[.,]\d+-$/.test(cell)) return { digits: cell.slice(0, -1), unit: "", negative: true };
  const bracketed = cell[0] === "(" && cell.endsWith(")");
  const found = AMOUNT.exec(bracketed ? cell.slice(1, -1) : cell);
  if (!found) return undefined;
  const [, outer, before, space, open, inner, digits, close, after] = found;
  const signs = [bracketed, outer, open, inner].filter(Boolean);
  if ((before && after) || Boolean(open) !== Boolean(close) || signs.length > 1) return undefined;
  const unit = (before ?? after ?? "").replace("％", "%");
  // "(3)" may be a footnote, and "CAD12" a part's name.
  if (
    unit === ""
      ? !bracketed || !/[.,]/.test(digits)
      : /[a-z]$/i.test(before ?? "") && !space && !/[.,]/.test(digits)
  )
    return undefined;
  return { digits, unit, negative: signs.length > 0 && signs[0] !== "+" };
}

/** Counts the units of a column's numbers. Beside a percentage, 35 may be 35% or 3500%; beside one currency, another is not comparable. */
export class Units {
  private readonly counts = new Map<string, number>();
  /** Numbers without a unit, other than 0. */
  bare = 0;

  add(unit: string): void {
    if (unit === "") this.bare++;
    else this.counts.set(unit, (this.counts.get(unit) ?? 0) + 1);
  }

  /** The commonest, and "" where most numbers have none. */
  usual(): string {
    const [[unit, count] = ["", 0]] = [...this.counts].sort((a, b) => b[1] - a[1]);
    return unit === "%" && count < this.bare ? "" : unit;
  }

  isMixed(): boolean {
    return this.counts.size > 1 || (this.counts.has("%") && this.bare > 0);
  }
}

export const fitsUnit = (unit: string, value: number, usual: string): boolean =>
  unit === usual || value === 0 || (unit === "" && usual !== "%");
