import { denoise } from "../../tasks/denoise.js";
import type { Invocation, Report } from "../invocation.js";
import { pictureReport, readSubject, sizeOf } from "../pictures.js";
import { short } from "../text.js";

export { extensions } from "../pictures.js";

export function run(invocation: Invocation): Report {
  const { options, progress } = invocation;
  const noisy = readSubject(invocation);
  progress("denoising");
  const result = denoise({ channels: noisy.channels }, options);
  const summary = [
    `Denoised ${sizeOf(noisy)}`,
    `sigma ${short(result.sigma)}${"sigma" in options ? "" : " (estimated)"}, correction ${short(result.correction)}`,
  ];
  return pictureReport(noisy, result, summary, invocation);
}
