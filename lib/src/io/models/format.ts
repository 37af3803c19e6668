/** The saved form of a fitted model, as docs/models.md describes it. Files of every earlier version must keep loading. */

import { InputError } from "../../core/errors.js";
import { checkOptions } from "../../core/validate.js";
import { shownAsFit } from "../../tasks/fitting/summary.js";
import { type ImputedModel, isImputed } from "../../tasks/models/imputed.js";
import { isMultichannel, type MultichannelModel } from "../../tasks/models/multichannel.js";
import type { FitModel } from "../../tasks/models/table.js";
import { matchByName, presented } from "../../tasks/presentation/presented.js";
import { FileError } from "../file-error.js";
import { Fields } from "./fields.js";
import { codecOf, KINDS, type Kind, type Models } from "./first-codecs.js";
import { decodeFit, FIT_KINDS } from "./fit-codec.js";
import { decodeImputed, encodeImputed } from "./imputed-codec.js";
import { decodeReading, type ModelReading } from "./reading.js";
import { decodeMultichannel, encodeMultichannel } from "./system-codec.js";

const FORMAT = "quasinorm-model";
/** A model is saved in the first version that has its kind, so that older releases open what they can. */
const VERSIONS = { first: 1, fit: 2, multichannel: 3, imputed: 3 };
const NEWEST = Math.max(...Object.values(VERSIONS));
const MULTICHANNEL = "multichannel-system";

export interface ModelNames {
  /** One for each column of the data; for a system, its inputs. */
  features?: string[];
  /** The column that the model predicts. */
  target?: string;
  /** The outputs of a system of several channels. */
  targets?: string[];
  /** One for each row of a completed matrix. */
  rows?: string[];
  /** `"mail"` where the features are the stems of raw messages. */
  source?: "mail";
}

/** A result of `recover`, `classify`, `complete`, `identify` or `sparsePca`, or a loaded model. */
export type FittedModel = Models[Kind] & { status?: string; names?: ModelNames; reading?: ModelReading };
export type LoadedModel = {
  [K in Kind]: Models[K] & { kind: K; names: ModelNames; status?: string; reading?: ModelReading };
}[Kind];
export type LoadedFit = FitModel & { names: ModelNames; status?: string; reading?: ModelReading };
export type LoadedMultichannel = MultichannelModel & {
  kind: "multichannel-system";
  names: ModelNames;
  status?: string;
  reading?: ModelReading;
};
export type LoadedImputed = ImputedModel & {
  kind: "imputed";
  names: ModelNames;
  status?: string;
  reading?: ModelReading;
};
/** Whatever can be saved, and whatever a file may hold. */
export type AnyModel = FittedModel | FitModel | MultichannelModel | ImputedModel;
export type AnyLoaded = LoadedModel | LoadedFit | LoadedMultichannel | LoadedImputed;

function decodeNames(fields: Fields, width: number, height: number): ModelNames {
  const names: ModelNames = {};
  if (fields.has("source")) names.source = fields.get("source", '"mail"', (value) => value === "mail");
  if (fields.has("features") || names.source) names.features = fields.strings("features", width);
  if (fields.has("target")) names.target = fields.string("target");
  if (fields.has("rows")) names.rows = fields.strings("rows", height);
  return names;
}

function parseAnyModel(text: string, source: string): AnyLoaded {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw new FileError(source, `is not a saved model, as it is not valid JSON: ${(error as Error).message}`);
  }
  if ((parsed as { format?: unknown } | null)?.format !== FORMAT) {
    throw new FileError(
      source,
      `is not a saved model: it lacks "format": "${FORMAT}". Save one with --out model.json, or saveModel`,
    );
  }
  const fields = new Fields(source, parsed);
  const version = fields.size("version");
  if (version > NEWEST)
    throw new FileError(
      source,
      `has format version ${version}, but this quasinorm reads up to ${NEWEST}; upgrade it`,
    );
  const kind = fields.choice("kind", [...KINDS, ...FIT_KINDS, MULTICHANNEL, "imputed"]);
  const status = fields.has("status") ? fields.string("status") : undefined;
  const reading = fields.has("reading") && { reading: decodeReading(fields.object("reading")) };
  if (kind === "regression" || kind === "classification") {
    const model = shownAsFit(decodeFit(fields, kind));
    return Object.assign(model, {
      names: model.target === undefined ? {} : { target: model.target },
      status,
      ...reading,
    });
  }
  if (kind === MULTICHANNEL) {
    const model = decodeMultichannel(fields);
    const named = fields.has("names") ? fields.object("names") : undefined;
    const names = named ? decodeNames(named, model.inputOffsets.length, 0) : {};
    if (named?.has("targets")) names.targets = named.strings("targets", model.outputOffsets.length);
    if (names.features) matchByName(model, names.features);
    return presented(Object.assign(model, { kind, names, status, ...reading }), undefined, names.features);
  }
  if (kind === "imputed") {
    const model = decodeImputed(fields);
    const names = fields.has("names") ? decodeNames(fields.object("names"), model.columns, model.rows) : {};
    return presented(Object.assign(model, { kind, names, status, ...reading }), undefined, names.features);
  }
  const model = codecOf(kind).decode(fields);
  const names = fields.has("names")
    ? decodeNames(fields.object("names"), codecOf(kind).width(model), "left" in model ? model.left.rows : 0)
    : {};
  if (names.features && kind !== "low-rank" && kind !== "system") matchByName(model, names.features);
  return presented(
    Object.assign(model, { kind, names, status, ...reading }),
    undefined,
    names.features,
  ) as LoadedModel;
}

export const isFit = (model: object): model is FitModel => "definition" in Object(model);

/**
 * It opens every kind, though only `parseFit`, `parseMultichannel` and `parseImputed` are typed for theirs.
 * @param source What an error calls the text.
 */
export function parseModel(text: string, source: string = "model"): LoadedModel {
  return parseAnyModel(text, source) as LoadedModel;
}

/** The same for a model that must be one of `fit`. */
export function parseFit(text: string, source: string = "model"): LoadedFit {
  const model = parseAnyModel(text, source);
  if (isFit(model)) return model as LoadedFit;
  throw new FileError(source, `is a ${model.kind} model, and not one of fit; open it with loadModel`);
}

/** The same for a system that must have several inputs or outputs. */
export function parseMultichannel(text: string, source: string = "model"): LoadedMultichannel {
  const model = parseAnyModel(text, source);
  if (model.kind === MULTICHANNEL) return model;
  throw new FileError(
    source,
    `is a ${model.kind} model, and not a system of several channels; open it with loadModel`,
  );
}

/** The same for a model that must be one of `impute`. */
export function parseImputed(text: string, source: string = "model"): LoadedImputed {
  const model = parseAnyModel(text, source);
  if (model.kind === "imputed") return model;
  throw new FileError(source, `is a ${model.kind} model, and not one of impute; open it with loadModel`);
}

function savedFields(model: AnyModel & { status?: string }, names: ModelNames): object {
  checkOptions(names, ["features", "target", "targets", "rows", "source"]);
  if (isMultichannel(model))
    return {
      version: VERSIONS.multichannel,
      kind: MULTICHANNEL,
      status: model.status,
      ...encodeMultichannel(model),
      names,
    };
  if (isImputed(model))
    return {
      version: VERSIONS.imputed,
      kind: "imputed",
      status: model.status,
      ...encodeImputed(model),
      names,
    };
  if (isFit(model))
    return {
      version: VERSIONS.fit,
      kind: model.kind,
      status: model.status,
      ...model.definition,
      target: names.target ?? model.target,
    };
  const kind = KINDS.find((each) => codecOf(each).marker in Object(model));
  if (!kind)
    throw new InputError(
      "model",
      "must be a result of fit, impute, recover, classify, complete, identify or sparsePca",
    );
  return { version: VERSIONS.first, kind, status: model.status, ...codecOf(kind).encode(model), names };
}

/** @param names A model of `fit` has its own, and takes only a `target` from here. */
export function stringifyModel(
  model: AnyModel,
  names: ModelNames = (model as FittedModel)?.names ?? {},
): string {
  const saved = { format: FORMAT, ...savedFields(model, names), reading: (model as FittedModel).reading };
  const lines = Object.entries(saved).flatMap(([key, value]) =>
    value === undefined ? [] : [`  "${key}": ${JSON.stringify(value)}`],
  );
  const text = `{\n${lines.join(",\n")}\n}\n`;
  // What would not load again must not be saved.
  parseModel(text);
  return text;
}
