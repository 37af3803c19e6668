/** A line such as "From ann@example.org Mon Jan  1 09:00:00 2024", and then a header. Prose that starts with "From" has neither. */
const ENVELOPE =
  /^From [^\n]{0,300}?\d:\d\d[^\n]{0,100}\n(?=[!-9;-~]{1,80}:)|^From [^\s]{0,300} ?\r?\n(?=[!-9;-~]{1,80}:)/;
const LONGEST_ENVELOPE = 512;
const FROM = new TextEncoder().encode("From ");
const NEWLINE = 10;

function startsMessage(bytes: Uint8Array, at: number): boolean {
  if (!FROM.every((byte, k) => bytes[at + k] === byte)) return false;
  return ENVELOPE.test(String.fromCharCode(...bytes.subarray(at, at + LONGEST_ENVELOPE)));
}

/** A byte-order mark or blank lines may come first. */
const firstLetter = (bytes: Uint8Array): number => bytes.findIndex((byte) => byte > 32 && byte < 128);

export const isMbox = (bytes: Uint8Array): boolean => startsMessage(bytes, firstLetter(bytes));

/** The messages of an mbox, each with its "From " line. Any other file is one message. */
export function splitMbox(bytes: Uint8Array): Uint8Array[] {
  if (!isMbox(bytes)) return [bytes];
  const first = firstLetter(bytes);
  const starts = [first];
  for (let at = bytes.indexOf(NEWLINE, first); at >= 0; at = bytes.indexOf(NEWLINE, at + 1))
    if (startsMessage(bytes, at + 1)) starts.push(at + 1);
  return starts.map((start, k) => bytes.subarray(start, starts[k + 1]));
}
