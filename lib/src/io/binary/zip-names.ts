import { isUtf8 } from "node:buffer";
import { crc32 } from "./bytes.js";

/** Code page 437 from byte 128 on, which TextDecoder lacks. */
const CP437 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

/**
 * A member's name. macOS and Linux write UTF-8 without saying so, and older Windows tools write a code page,
 * sometimes with a `unicode` extension that holds the checksum of the name that it replaces.
 */
export function zipName(stored: Buffer, unicode: Buffer): string {
  const bytes =
    unicode.length > 5 && unicode.readUInt32LE(1) === crc32(stored) ? unicode.subarray(5) : stored;
  const name = isUtf8(bytes)
    ? bytes.toString()
    : Array.from(bytes, (byte) => (byte < 128 ? String.fromCharCode(byte) : CP437[byte - 128])).join("");
  // PowerShell separates folders as Windows does.
  return name.replaceAll("\\", "/");
}
