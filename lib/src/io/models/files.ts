import type { FitModel } from "../../tasks/models/table.js";
import { writeAtomically } from "../atomic.js";
import { readBytes } from "../bytes.js";
import {
  type FittedModel,
  type LoadedFit,
  type LoadedModel,
  type ModelNames,
  parseFit,
  parseModel,
  stringifyModel,
} from "./format.js";

export function saveModel(path: string, model: FittedModel | FitModel, names?: ModelNames): void {
  writeAtomically(path, stringifyModel(model, names));
}

function textOf(path: string): string {
  const bytes = readBytes(path);
  // Windows PowerShell writes UTF-16 when it copies text.
  return new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes);
}

/** It opens a model of `fit` too, though only `loadFit` is typed for one. */
export function loadModel(path: string): LoadedModel {
  return parseModel(textOf(path), path);
}

/** The same for a model that must be one of `fit`. */
export function loadFit(path: string): LoadedFit {
  return parseFit(textOf(path), path);
}
