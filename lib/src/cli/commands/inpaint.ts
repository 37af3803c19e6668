import { InputError } from "../../core/errors.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { maxAbs, supportOf } from "../../linalg/vector.js";
import { inpaint, MOSTLY_MISSING } from "../../tasks/inpaint.js";
import type { Invocation, Report } from "../invocation.js";
import {
  brightness,
  type Picture,
  pictureReport,
  readPicture,
  readSubject,
  showing,
  sizeOf,
} from "../pictures.js";

export { extensions } from "../pictures.js";

/** In a picture, a mark dimmer than this share of the brightest is taken for the ripples of JPEG, or a brush's last trace. */
const FAINT = 1 / 8;

const marking = ({ rows, columns, data }: DenseMatrix, marks: (value: number) => boolean): DenseMatrix =>
  new DenseMatrix(
    rows,
    columns,
    data.map((value) => Number(marks(value))),
  );

/** Whatever is bright. On a transparent sheet, whatever was painted. */
function readMask(file: string, invocation: Invocation): DenseMatrix {
  const picture = readPicture(file, invocation);
  if (!picture.peak) return brightness(picture);
  const marks = picture.alpha?.data.includes(0) ? picture.alpha : brightness(picture);
  const faint = FAINT * maxAbs(marks.data);
  return marking(marks, (value) => value > faint);
}

/** The holes are the transparent pixels with their soft rims, whose colours are often darkened. All become opaque. */
function withoutTransparency({ alpha, ...picture }: Picture): [Picture, DenseMatrix?] {
  if (!alpha?.data.includes(0)) return [{ ...picture, alpha }];
  const opaque = maxAbs(alpha.data) || 1;
  return [picture, marking(alpha, (value) => value < opaque)];
}

export function run(invocation: Invocation): Report {
  const { files, flags, options, aliases, warn } = invocation;
  const given = readSubject(invocation, "allow");
  const [picture, mask] =
    flags.mask === undefined ? withoutTransparency(given) : [given, readMask(flags.mask, invocation)];
  if (!mask && !picture.channels.some(({ data }) => data.includes(Number.NaN)))
    throw new InputError(
      "mask",
      `is needed, as ${files[0]} has no transparent pixel and no NaN. Give an image of the same size that is white on the holes and black elsewhere`,
    );
  aliases.mask = flags.mask ?? `the transparency of ${files[0]}`;
  // Said before the work, which such a mask makes long.
  const unmarked = mask && mask.data.length - supportOf(mask.data).length;
  if (unmarked && unmarked < mask.data.length / 2) warn(MOSTLY_MISSING);
  const result = inpaint({ channels: picture.channels }, mask, {
    ...options,
    ...showing("filling", invocation),
  });
  const summary = [
    `Filled ${result.filled} of ${sizeOf(picture)}`,
    ...result.notes.filter((note) => note !== MOSTLY_MISSING),
  ];
  // What the holes held says nothing of the image's range.
  const known = picture.peak
    ? picture.channels
    : picture.channels.map(({ data }) => {
        const values = data.filter((value, k) => !Number.isNaN(value) && !mask?.data[k]);
        return new DenseMatrix(1, values.length, values);
      });
  return pictureReport({ ...picture, channels: known }, result, summary, invocation);
}
