import { DAY_MS, SERIAL_OF_1970 } from "../../tables/dates.js";
import type { Cell } from "../grid.js";
import { clockText, dateText } from "./iso-time.js";
import { visitXml } from "./xlsx-xml.js";
import type { ZipMember } from "./zip.js";

/** What a number stands for, as its cell's format tells. */
export type NumberFormat =
  | { readonly kind: "number" | "date" | "time" | "elapsed" }
  | { readonly kind: "padded"; readonly pattern: string };

/** The serial number of 1970-01-01 in the 1904 system. */
const EPOCH_1904 = 24_107;
/** 0001-01-01 and 9999-12-31, in days from 1970. */
const FIRST_DAY = -719_162;
const LAST_DAY = 2_932_896;

/** ECMA-376 part 1, 18.8.30, with the East Asian and Thai formats. */
function builtIn(id: number): NumberFormat {
  const within = (first: number, last: number) => id >= first && id <= last;
  if (id === 46 || id === 79) return { kind: "elapsed" };
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 76) || within(78, 80))
    return { kind: "time" };
  return { kind: within(14, 22) || within(27, 36) || within(50, 58) || within(71, 81) ? "date" : "number" };
}

function custom(code: string): NumberFormat {
  const pattern = code.split(";")[0].replace(/[\\"]/g, "");
  if (/^0+([- ]0+)*$/.test(pattern) && pattern.length > 1) return { kind: "padded", pattern };
  const [tokens] = code.replace(/"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general/gi, "").split(";");
  if (/\[(h+|m+|s+)\]/i.test(tokens)) return { kind: "elapsed" };
  // A unit may stand unquoted after the digits, as in "0.0 m"; only seconds have digits of their own.
  if (/[0#?]/.test(tokens.replace(/s[.,]0+/gi, "s"))) return { kind: "number" };
  if (/[yd]|mmm/i.test(tokens)) return { kind: "date" };
  if (/[hs]/i.test(tokens)) return { kind: "time" };
  return { kind: /m/i.test(tokens) ? "date" : "number" };
}

/** The format of each cell style. */
export function numberFormats(styles: ZipMember, path: string): NumberFormat[] {
  const defined = new Map<number, NumberFormat>();
  const ids: number[] = [];
  let list = "";
  visitXml(
    styles,
    {
      open(name, { numFmtId = "0", formatCode = "" }) {
        if (name === "numFmts" || name === "cellXfs") list = name;
        if (name === "numFmt" && list === "numFmts") defined.set(Number(numFmtId), custom(formatCode));
        if (name === "xf" && list === "cellXfs") ids.push(Number(numFmtId));
      },
      close(name) {
        if (name === list) list = "";
      },
    },
    path,
  );
  return ids.map((id) => defined.get(id) ?? builtIn(id));
}

function padded(value: number, pattern: string): Cell {
  if (!Number.isSafeInteger(value) || value < 0) return value;
  const digits = String(value).padStart(pattern.replace(/\D/g, "").length, "0").split("");
  const tail = [...pattern].reverse().map((mark) => (mark === "0" ? digits.pop() : mark));
  return digits.join("") + tail.reverse().join("");
}

/** A number as its format means it. One that is no date of the years 1 to 9999 stays a number. */
export function formatted(value: number, format: NumberFormat, from1904: boolean): Cell {
  if (format.kind === "number") return value;
  if (format.kind === "padded") return padded(value, format.pattern);
  // A serial number is exact to about a microsecond, and Excel shows milliseconds at most.
  const ms = Math.round(value * DAY_MS);
  const serial = Math.floor(ms / DAY_MS);
  // The 1900 system counts a 29 February 1900. Writers count earlier dates back from 1899-12-30.
  const day = from1904 ? serial - EPOCH_1904 : serial - SERIAL_OF_1970 + Number(serial > 0 && serial < 60);
  if (!(day >= FIRST_DAY && day <= LAST_DAY)) return value;
  const isTime = format.kind === "time" ? serial <= 0 && serial >= -1 : serial === 0 && !from1904;
  if (format.kind === "elapsed" || isTime) return clockText(BigInt(ms), 3);
  const date = serial === 60 && !from1904 ? "1900-02-29" : dateText(day);
  const time = ms - serial * DAY_MS;
  return time ? `${date}T${clockText(BigInt(time), 3)}` : date;
}
