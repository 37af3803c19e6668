import { InputError } from "../../core/errors.js";
import { deblur } from "../../tasks/deblur.js";
import { inFlags } from "../flag-words.js";
import type { Invocation, Report } from "../invocation.js";
import { brightness, pictureReport, readPicture, readSubject, showing, sizeOf } from "../pictures.js";
import { short } from "../text.js";

export { extensions } from "../pictures.js";

export function run(invocation: Invocation): Report {
  const { flags, options, aliases } = invocation;
  const stated = flags.kernel ?? flags.blur;
  if (stated === undefined)
    throw new InputError("blur", "is needed, or --kernel. For a slightly soft photograph, try --blur 1");
  const blurred = readSubject(invocation);
  aliases.kernel = flags.kernel ?? "--blur";
  const kernel = typeof stated === "number" ? stated : brightness(readPicture(stated, invocation));
  const result = deblur({ channels: blurred.channels }, kernel, {
    ...options,
    ...showing("deblurring", invocation),
  });
  const summary = [
    `Deblurred ${sizeOf(blurred)}`,
    `${result.blur ? `blur ${short(result.blur)}, ` : ""}sigma ${short(result.sigma)}${"sigma" in options ? "" : " (estimated)"}`,
    ...result.notes.map(inFlags),
  ];
  return pictureReport(blurred, result, summary, invocation);
}
