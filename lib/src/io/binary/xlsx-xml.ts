import { loadLibrary } from "../library.js";
import { damaged } from "./bytes.js";
import type { ZipMember } from "./zip.js";

/** A part may be longer than a string can be, so it is decoded in pieces. */
const PIECE_BYTES = 2 ** 20;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements are named without their namespace's prefix. */
export interface Visitor {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

interface SaxParser {
  bufferCheckPosition: number;
  onopentag(tag: { name: string; attributes: Attributes }): void;
  onclosetag(name: string): void;
  ontext(text: string): void;
  oncdata(text: string): void;
  onerror(error: Error): void;
  write(text: string): void;
  close(): void;
}

interface Sax {
  parser(strict: boolean, options: { position: boolean; strictEntities: boolean }): SaxParser;
}

export const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

export const isTrue = (value: string | undefined): boolean => value === "1" || value === "true";

function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return "utf-16le";
  return first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
}

/** Streams an XML part of a workbook past a visitor. */
export function visitXml(part: ZipMember, visitor: Visitor, path: string): void {
  const invalid = (cause: string) => damaged(path, `${part.name} is not valid XML (${cause})`);
  const parser = loadLibrary<Sax>("sax").parser(true, { position: false, strictEntities: true });
  // Excel writes lists of ranges that are longer than the parser's own limit for an attribute.
  parser.bufferCheckPosition = Number.POSITIVE_INFINITY;
  let empty = true;
  parser.onopentag = ({ name, attributes }) => {
    empty = false;
    visitor.open(localName(name), attributes);
  };
  parser.onclosetag = (name) => visitor.close?.(localName(name));
  parser.ontext = parser.oncdata = (text) => visitor.text?.(text);
  parser.onerror = ({ message }) => {
    throw invalid(message.split("\n")[0].slice(0, 100));
  };
  const bytes = part.load();
  const decoder = new TextDecoder(encodingOf(bytes), { fatal: true });
  const pieceAt = (at: number) => {
    try {
      const end = at + PIECE_BYTES;
      return decoder.decode(bytes.subarray(at, end), { stream: end < bytes.length });
    } catch {
      throw invalid(`it is not ${decoder.encoding}`);
    }
  };
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) parser.write(pieceAt(at));
  parser.close();
  if (empty) throw invalid("it is empty");
}

/** Undoes the escapes, such as _x000D_, of characters that XML cannot hold. */
export function unescaped(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}
