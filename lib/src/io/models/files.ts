import { writeAtomically } from "../atomic.js";
import { readBytes } from "../bytes.js";
import {
  type AnyModel,
  type LoadedFit,
  type LoadedImputed,
  type LoadedModel,
  type LoadedMultichannel,
  type ModelNames,
  parseFit,
  parseImputed,
  parseModel,
  parseMultichannel,
  stringifyModel,
} from "./format.js";

export function saveModel(path: string, model: AnyModel, names?: ModelNames): void {
  writeAtomically(path, stringifyModel(model, names));
}

function textOf(path: string): string {
  const bytes = readBytes(path);
  // Windows PowerShell writes UTF-16 when it copies text.
  return new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes);
}

/** It opens every kind, though only `loadFit`, `loadMultichannel` and `loadImputed` are typed for theirs. */
export function loadModel(path: string): LoadedModel {
  return parseModel(textOf(path), path);
}

/** The same for a model that must be one of `fit`. */
export function loadFit(path: string): LoadedFit {
  return parseFit(textOf(path), path);
}

/** The same for a system that must have several inputs or outputs. */
export function loadMultichannel(path: string): LoadedMultichannel {
  return parseMultichannel(textOf(path), path);
}

/** The same for a model that must be one of `impute`. */
export function loadImputed(path: string): LoadedImputed {
  return parseImputed(textOf(path), path);
}
