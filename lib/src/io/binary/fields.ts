import { FileError } from "../file-error.js";
import { asBuffer } from "./bytes.js";

const TAB = 0x09;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const PERCENT = 0x25;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const LETTER_E = 0x65;
const LOWER_CASE = 0x20;
const LONGEST_FIELD = 1024;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

function withoutByteOrderMark(bytes: Uint8Array): Buffer {
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark === 0xfffe || mark === 0xfeff) {
    // Only ASCII carries meaning, so any other character may become a question mark.
    const [low, high] = mark === 0xfffe ? [2, 3] : [3, 2];
    const narrow = Buffer.alloc((bytes.length >> 1) - 1);
    for (let k = 0; k < narrow.length; k++) narrow[k] = bytes[2 * k + high] ? 0x3f : bytes[2 * k + low];
    return narrow;
  }
  return asBuffer(bytes).subarray(mark === 0xefbb && bytes[2] === 0xbf ? 3 : 0);
}

/** Reads the blank-separated fields of Matrix Market text from its bytes, since a string cannot hold a large file. */
export class Fields {
  private readonly bytes: Buffer;
  private at = 0;
  private line = 1;

  constructor(
    bytes: Uint8Array,
    private readonly path: string,
  ) {
    this.bytes = withoutByteOrderMark(bytes);
  }

  get bytesLeft(): number {
    return this.bytes.length - this.at;
  }

  error(cause: string): FileError {
    return new FileError(this.path, `line ${this.line}: ${cause}`);
  }

  /** Skips blanks, and tells whether the line has another field. */
  hasField(): boolean {
    const { bytes } = this;
    while (bytes[this.at] === SPACE || bytes[this.at] === TAB) this.at++;
    return this.at < bytes.length && bytes[this.at] !== LINE_FEED && bytes[this.at] !== RETURN;
  }

  /** Moves past blank lines and comments to a field. False at the end of the file. */
  seekField(): boolean {
    const { bytes } = this;
    while (true) {
      if (this.hasField() && bytes[this.at] !== PERCENT) return true;
      while (this.at < bytes.length && bytes[this.at] !== LINE_FEED && bytes[this.at] !== RETURN) this.at++;
      if (this.at >= bytes.length) return false;
      this.at += bytes[this.at] === RETURN && bytes[this.at + 1] === LINE_FEED ? 2 : 1;
      if (this.at < bytes.length) this.line++;
    }
  }

  endLine(): void {
    if (this.hasField() && this.bytes[this.at] !== PERCENT) {
      throw this.error(`${JSON.stringify(this.word().slice(0, 40))} is one field too many`);
    }
  }

  /** Empty at the end of the line. */
  word(): string {
    if (!this.hasField()) return "";
    const { bytes, at: start } = this;
    let end = start + 1;
    while (end < bytes.length && bytes[end] > SPACE) end++;
    if (end - start > LONGEST_FIELD) throw this.error(`a field is longer than ${LONGEST_FIELD} characters`);
    this.at = end;
    return bytes.toString("latin1", start, end);
  }

  number(what: string): number {
    if (!this.hasField()) throw this.error(`${what} is missing`);
    const { bytes } = this;
    const negative = bytes[this.at] === MINUS;
    const start = negative ? this.at + 1 : this.at;
    let end = start;
    let point = -1;
    let whole = 0;
    for (; end < bytes.length; end++) {
      const digit = bytes[end] - ZERO;
      if (digit >= 0 && digit <= 9) whole = 10 * whole + digit;
      else if (bytes[end] === POINT && point < 0) point = end;
      else break;
    }
    if (end - start === (point < 0 ? 0 : 1)) return this.slowNumber(what);
    let power = point < 0 ? 0 : point + 1 - end;
    if ((bytes[end] | LOWER_CASE) === LETTER_E) {
      const sign = bytes[++end];
      if (sign === MINUS || sign === PLUS) end++;
      const first = end;
      let exponent = 0;
      while (bytes[end] >= ZERO && bytes[end] <= ZERO + 9) exponent = 10 * exponent + bytes[end++] - ZERO;
      if (end === first) return this.slowNumber(what);
      power += sign === MINUS ? -exponent : exponent;
    }
    if ((end < bytes.length && bytes[end] > SPACE) || end - start > LONGEST_FIELD)
      return this.slowNumber(what);
    let size: number;
    if (whole <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS_OF_TEN.length) {
      // Both operands are exact, so the result is rounded correctly.
      size = power < 0 ? whole / POWERS_OF_TEN[-power] : whole * POWERS_OF_TEN[power];
    } else size = Number(bytes.toString("latin1", start, end));
    if (size === Infinity) return this.slowNumber(what);
    this.at = end;
    return negative ? -size : size;
  }

  private slowNumber(what: string): number {
    const word = this.word();
    if (DECIMAL.test(word)) {
      // Fortran writes the exponent of a double with a D.
      const value = Number(word.replace(/d/i, "e"));
      if (Number.isFinite(value)) return value;
    }
    if (/^[+-]?nan$/i.test(word)) return Number.NaN;
    if (/^[+-]?inf(inity)?$/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
    throw this.error(`${what} is ${JSON.stringify(word.slice(0, 40))}, not a number that a double can hold`);
  }

  integer(what: string, least: number, most = Number.MAX_SAFE_INTEGER): number {
    const value = this.number(what);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.error(`${what} is ${value}, not a whole number from ${least} to ${most}`);
  }
}
