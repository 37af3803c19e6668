import { LimitError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import { asBuffer, damaged, latin1, take } from "./bytes.js";
import { checkPixels } from "./image.js";

/** Scans of a JPEG image. Each is a pass over all its pixels, and progressive files have about ten. */
export const JPEG_SCANS = 100;

const [BASELINE, EXTENDED, PROGRESSIVE] = [0xc0, 0xc1, 0xc2];
const [START, END, SCAN] = [0xd8, 0xd9, 0xda];
const [JFIF, EXIF, ADOBE] = [0xe0, 0xe1, 0xee];
/** Huffman tables, quantisation tables and the restart interval. */
const TABLES = [0xc4, 0xdb, 0xdd];
const PLAIN_JFIF = Buffer.from("\xff\xe0\0\x10JFIF\0\x01\x01\0\0\x01\0\x01\0\0", "latin1");
const OTHER_CODINGS: [string, number[]][] = [
  ["a lossless JPEG", [0xc3, 0xcb]],
  ["an arithmetic-coded JPEG", [0xc9, 0xca]],
  ["a hierarchical JPEG", [0xc5, 0xc6, 0xc7, 0xcd, 0xce, 0xcf, 0xde]],
  ["a JPEG-LS image", [0xf7]],
];

interface Segment {
  readonly marker: number;
  readonly body: Buffer;
  /** With its marker, and for a scan with the coded data. */
  readonly whole: Buffer;
}

export interface CheckedJpeg {
  readonly width: number;
  readonly height: number;
  readonly components: number;
  /** Each component's sampling factors, such as "2x2, 1x1, 1x1". */
  readonly sampling: string;
  /** False if a progressive image ends before its finest scans. */
  readonly isComplete: boolean;
  readonly exif?: Uint8Array;
  /** The file for libjpeg: only the segments that make the pixels. */
  readonly essentials: Uint8Array;
}

/** Passes over coded data, with its restart markers, and over padding. */
function nextMarker(bytes: Buffer, from: number, path: string): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const code = bytes[at + 1];
    if (code >= 0xc0 && code !== 0xff && (code < 0xd0 || code > START)) return at;
  }
  throw damaged(path, "its JPEG data ends early");
}

function* segmentsOf(bytes: Buffer, path: string): Generator<Segment> {
  if (bytes[0] !== 0xff || bytes[1] !== START) throw new FileError(path, "is not a JPEG file");
  for (let at = nextMarker(bytes, 2, path); bytes[at + 1] !== END; ) {
    const marker = bytes[at + 1];
    const end = at + 2 + asBuffer(take(bytes, at + 2, 2, "a JPEG segment", path)).readUInt16BE();
    const next = nextMarker(bytes, end, path);
    yield {
      marker,
      body: bytes.subarray(at + 4, end),
      whole: bytes.subarray(at, marker === SCAN ? next : end),
    };
    at = next;
  }
}

function frameOf(body: Buffer, path: string) {
  const components = body[5];
  if (!components || body.length !== 6 + 3 * components)
    throw damaged(path, "its JPEG header describes no image");
  if (body[0] !== 8) throw new FileError(path, `is a ${body[0]}-bit JPEG; save it as a 16-bit PNG or TIFF`);
  if (components !== 1 && components !== 3) {
    const kind = components === 4 ? "a CMYK JPEG" : `a JPEG of ${components} channels`;
    throw new FileError(path, `is ${kind}; save it as RGB or grey`);
  }
  const [height, width] = [body.readUInt16BE(1), body.readUInt16BE(3)];
  if (!width || !height) throw damaged(path, "its JPEG header gives no size");
  checkPixels(path, width, height);
  const factors = Array.from({ length: components }, (_, k) => body[7 + 3 * k]);
  return {
    width,
    height,
    components,
    sampling: factors.map((both) => `${both >> 4}x${both & 15}`).join(", "),
  };
}

/** Checks the headers, and leaves out the harmless faults of cameras, at which the decoder would stop. */
export function checkJpeg(bytes: Uint8Array, path: string): CheckedJpeg {
  const kept: Uint8Array[] = [Uint8Array.of(0xff, START)];
  let frame: ReturnType<typeof frameOf> | undefined;
  let exif: Uint8Array | undefined;
  let isProgressive = false;
  let scans = 0;
  let finished = 0;
  const scanned = new Set<number>();
  for (const { marker, body, whole } of segmentsOf(asBuffer(bytes), path)) {
    const coding = OTHER_CODINGS.find(([, markers]) => markers.includes(marker));
    if (coding) throw new FileError(path, `is ${coding[0]}; save it as a PNG or an ordinary JPEG`);
    if ([BASELINE, EXTENDED, PROGRESSIVE].includes(marker)) {
      if (frame) throw damaged(path, "it has two JPEG headers");
      frame = frameOf(body, path);
      isProgressive = marker === PROGRESSIVE;
      kept.push(whole);
    } else if (marker === SCAN) {
      if (++scans > JPEG_SCANS) throw new LimitError(path, `has more scans than the limit of ${JPEG_SCANS}`);
      if (body.length !== 4 + 2 * body[0]) throw damaged(path, "a JPEG scan has no header");
      // A sequential scan holds every coefficient, whatever it says.
      const [first, last, bits] = isProgressive ? body.subarray(-3) : [0, 63, 0];
      for (let k = 0; k < body[0]; k++) scanned.add(body[1 + 2 * k]);
      if (bits % 16 === 0) finished += body[0] * (last - first + 1);
      kept.push(
        whole.subarray(0, body.length + 1),
        Uint8Array.of(first, last, bits),
        whole.subarray(body.length + 4),
      );
    } else if (marker === EXIF && latin1(body, 0, 5) === "Exif\0") exif ??= body.subarray(6);
    else if (marker === JFIF && latin1(body, 0, 5) === "JFIF\0") kept.push(PLAIN_JFIF);
    else if (marker === ADOBE || TABLES.includes(marker)) kept.push(whole);
  }
  if (!frame || scanned.size < frame.components)
    throw damaged(path, "its JPEG data lacks a header or a scan");
  const essentials = Buffer.concat([...kept, Uint8Array.of(0xff, END)]);
  return { ...frame, isComplete: finished >= 64 * frame.components, exif, essentials };
}
