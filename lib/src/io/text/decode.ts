import { InputError, LimitError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import type { TableOptions } from "./options.js";

/** Just under the longest string that V8 holds. */
export const TEXT_BYTES = 500 * 2 ** 20;

export function checkTextSize(path: string, size: number): void {
  if (size > TEXT_BYTES) {
    throw new LimitError(path, `${size} bytes of text are past the limit of ${TEXT_BYTES}; save it as .npy`);
  }
}

function markedEncoding([a, b, c]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xff && b === 0xfe) return "utf-16le";
  return a === 0xfe && b === 0xff ? "utf-16be" : undefined;
}

/** A table is mostly ASCII, so in UTF-16 every other byte is zero. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(bytes.length, 4096);
  for (let k = 0; k < length; k++) if (bytes[k] === 0) zeros[k % 2]++;
  if (Math.max(...zeros) <= length / 8 || Math.min(...zeros) > length / 32) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError("encoding", `"${encoding}" is unknown; try utf-8, windows-1250 or shift_jis`);
  }
  try {
    if (decoder.encoding !== "windows-1252") return decoder.decode(bytes);
    // Unless it streams, Node 20 reads this code page as Latin-1, and loses € and the dashes.
    return decoder.decode(bytes, { stream: true });
  } catch {
    return undefined;
  }
}

/** Bytes that are not UTF-8 are a code page, unless most of them do form its characters. */
function decodeByGuess(bytes: Uint8Array, warnings: string[]): string | undefined {
  const text = new TextDecoder().decode(bytes);
  let balance = 0;
  for (let k = 0; k < text.length; k++) {
    const code = text.charCodeAt(k);
    if (code >= 0x80) balance += code === 0xfffd ? -2 : 1;
  }
  const reading = balance > 0 ? "its stray bytes were read as \ufffd" : "was read as windows-1252";
  warnings.push(`is not UTF-8, and ${reading}; if names look wrong, set the option encoding`);
  return balance > 0 ? text : decodeAs(bytes, "windows-1252");
}

/** The text of a file, with every line ending in "\n". */
export function decodeText(
  bytes: Uint8Array,
  path: string,
  { encoding, usual }: TableOptions,
  warnings: string[],
): string {
  checkTextSize(path, bytes.length);
  const known = markedEncoding(bytes) ?? encoding ?? unmarkedUtf16(bytes);
  let text = decodeAs(bytes, known ?? "utf-8");
  if (known === undefined && usual?.encoding) text ??= decodeAs(bytes, usual.encoding);
  if (known === undefined) text ??= decodeByGuess(bytes, warnings);
  if (text === undefined) throw new FileError(path, `is not valid ${known} text`);
  if (text.includes("\0")) {
    throw new FileError(
      path,
      "is neither UTF-8 or UTF-16 text nor a format that can be read; save it as CSV or .npy",
    );
  }
  // DOS ends a file with Ctrl-Z, and Python on Windows often doubles the carriage return.
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  return text.includes("\r") ? text.replace(/\r\r\n|\r\n?/g, "\n") : text;
}
