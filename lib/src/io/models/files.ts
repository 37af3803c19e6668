import { writeAtomically } from "../atomic.js";
import { readBytes } from "../bytes.js";
import { type FittedModel, type LoadedModel, type ModelNames, parseModel, stringifyModel } from "./format.js";

export function saveModel(path: string, model: FittedModel, names?: ModelNames): void {
  writeAtomically(path, stringifyModel(model, names));
}

export function loadModel(path: string): LoadedModel {
  const bytes = readBytes(path);
  // Windows PowerShell writes UTF-16 when it copies text.
  return parseModel(new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes), path);
}
