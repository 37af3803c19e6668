import { damaged } from "./bytes.js";
import { type TiffLayout, unsupported } from "./tiff-layout.js";
import { readTiffSamples } from "./tiff-samples.js";
import type { TiffDirectory } from "./tiff-tags.js";

const [WHITE_IS_ZERO, GREY, RGB, PALETTE, YCBCR] = [0, 1, 2, 3, 6];
const OTHER_COLOURS: Record<number, string | undefined> = {
  5: "CMYK",
  [YCBCR]: "YCbCr",
  8: "CIELAB",
  9: "CIELAB",
  10: "CIELAB",
  32803: "camera raw",
  34892: "camera raw",
};
/** What an extra sample is: of no stated meaning, an alpha that the colours are multiplied by, or an alpha. */
const [UNSPECIFIED, PREMULTIPLIED, ALPHA] = [0, 1, 2];

export interface TiffPlanes {
  readonly colours: Float64Array[];
  readonly alpha?: Float64Array;
  readonly peak?: 255 | 65535;
}

function change(plane: Float64Array, to: (value: number, index: number) => number): void {
  for (let k = 0; k < plane.length; k++) plane[k] = to(plane[k], k);
}

/** Which samples are colours, and which is the alpha. */
function rolesOf(tags: TiffDirectory, layout: TiffLayout, warnings: Set<string>) {
  const { path } = tags;
  const { samples, blockSamples, compression } = layout;
  let model = tags.number("photometric", samples < 3 ? GREY : RGB);
  if (model === YCBCR && compression === "JPEG" && blockSamples === samples)
    model = samples === 1 ? GREY : RGB;
  if (model > PALETTE) {
    throw unsupported(path, `${OTHER_COLOURS[model] ?? `type ${model}`} colours`, "save it as RGB or grey");
  }
  let colours = model === RGB ? 3 : 1;
  if (samples < colours) throw damaged(path, `it is RGB, but has ${samples} samples in a pixel`);
  const extras = tags.numbers("extraSamples").slice(0, samples - colours);
  if (!extras.length && samples === colours + 1) extras.push(ALPHA);
  const extra = extras.findIndex((kind) => kind === PREMULTIPLIED || kind === ALPHA);
  const alpha = extra < 0 ? [] : [colours + extra];
  const bands = samples - alpha.length;
  if (model === GREY && bands === 3 && !alpha.some((sample) => sample < 3) && compression !== "JPEG") {
    colours = 3;
    warnings.add("its three bands are read as red, green and blue");
  } else if (bands > colours) {
    if (model !== RGB) throw unsupported(path, `${bands} bands`, "save a page for each band");
    warnings.add(`only the colours are read of its ${bands} bands`);
  }
  return { model, colours, alpha, isPremultiplied: (extras[extra] ?? UNSPECIFIED) === PREMULTIPLIED };
}

/** A map has 16 bits, but most hold 8-bit colours: times 257, times 256, or as they are. */
function fromPalette(indices: Float64Array, { path }: TiffDirectory, map: number[]): TiffPlanes {
  const size = map.length / 3;
  if (!Number.isInteger(size)) throw damaged(path, "it has no valid palette");
  if (indices.some((index) => map[index] === undefined || index >= size))
    throw damaged(path, "a pixel is not in the palette");
  const unit = [257, 256, 1].find((step) => map.every((value) => value % step === 0 && value / step < 256));
  const isGrey = map.every((value, k) => value === map[k % size]);
  const colours = (isGrey ? [0] : [0, 1, 2]).map((channel) =>
    indices.map((index) => map[channel * size + index] / (unit ?? 1)),
  );
  return { colours, peak: unit ? 255 : 65535 };
}

/** A page as grey or as red, green and blue, with black at zero and the alpha apart. */
export function readTiffPlanes(tags: TiffDirectory, layout: TiffLayout, warnings: Set<string>): TiffPlanes {
  const { depth, type } = layout;
  const roles = rolesOf(tags, layout, warnings);
  const planes = readTiffSamples(
    tags,
    layout,
    [...[0, 1, 2].slice(0, roles.colours), ...roles.alpha],
    warnings,
  );
  const alpha: Float64Array | undefined = planes[roles.colours];
  const stored = planes.slice(0, roles.colours);
  const largest = 2 ** depth - 1;
  const isPalette = roles.model === PALETTE;
  const hasPeak = !type || type === "u1" || type === "u2";
  const { colours, peak }: TiffPlanes = isPalette
    ? fromPalette(stored[0], tags, tags.numbers("colourMap"))
    : { colours: stored, peak: hasPeak ? (depth > 8 ? 65535 : 255) : undefined };
  if (!peak) {
    if (roles.model === WHITE_IS_ZERO) warnings.add("its values are kept as stored, with white at zero");
    if (roles.isPremultiplied) warnings.add("its values are kept as stored, multiplied by the alpha");
    return { colours, alpha };
  }
  for (const plane of isPalette ? [] : colours) {
    if (alpha && roles.isPremultiplied) {
      change(plane, (value, k) => alpha[k] && Math.min(Math.round((value * largest) / alpha[k]), largest));
    }
    if (roles.model === WHITE_IS_ZERO) change(plane, (value) => largest - value);
    if (depth < 8) change(plane, (value) => Math.round((value * peak) / largest));
    else if (largest < peak)
      warnings.add(`its ${depth}-bit values are kept as stored, so white is ${largest}`);
  }
  if (alpha && largest !== peak) change(alpha, (value) => Math.round((value * peak) / largest));
  return { colours, alpha, peak };
}
