/** The saved form of a fitted model, as docs/models.md describes it. Files of every earlier version must keep loading. */

import { InputError } from "../../core/errors.js";
import { checkOptions } from "../../core/validate.js";
import { gather, scatter, supportOf } from "../../linalg/vector.js";
import { shownAsFit } from "../../tasks/fitting/summary.js";
import { isLabel, type Label } from "../../tasks/models/labels.js";
import {
  type LinearClassifier,
  type LinearRegressor,
  linearClassifier,
  linearRegressor,
} from "../../tasks/models/linear.js";
import { type LowRankModel, lowRankModel, type Unobserved } from "../../tasks/models/low-rank.js";
import { isMultichannel, type MultichannelModel } from "../../tasks/models/multichannel.js";
import { type PrincipalModel, principalModel } from "../../tasks/models/principal.js";
import type { SystemModel } from "../../tasks/models/system.js";
import type { FitModel } from "../../tasks/models/table.js";
import { matchByName, presented } from "../../tasks/presentation/presented.js";
import { FileError } from "../file-error.js";
import { Fields } from "./fields.js";
import { decodeFit, FIT_KINDS } from "./fit-codec.js";
import { decodeReading, type ModelReading } from "./reading.js";
import { decodeMultichannel, decodeSystem, encodeMultichannel, encodeSystem } from "./system-codec.js";

const FORMAT = "quasinorm-model";
/** A model is saved in the first version that has its kind, so that older releases open what they can. */
const VERSIONS = { first: 1, fit: 2, multichannel: 3 };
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

interface Models {
  regressor: LinearRegressor;
  classifier: LinearClassifier;
  "low-rank": LowRankModel & Unobserved;
  system: SystemModel;
  principal: PrincipalModel;
}
type Kind = keyof Models;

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
/** Whatever a file may hold. */
export type AnyLoaded = LoadedModel | LoadedFit | LoadedMultichannel;

interface Codec<M> {
  /** A field that only this kind of result has. */
  marker: keyof M & string;
  encode(model: M): object;
  decode(fields: Fields): M;
  /** How many `features` it may name. */
  width(model: M): number;
}

function encodeSparse(x: Float64Array): object {
  const support = supportOf(x);
  if (x.some(Number.isNaN)) throw new InputError("model", "holds a NaN");
  return { size: x.length, support, values: [...gather(x, support)] };
}

function decodeSparse(fields: Fields): Float64Array {
  const size = fields.size("size");
  const support = fields.indices("support", size);
  return scatter(fields.vector("values", support.length), support, size);
}

const CODECS: { [K in Kind]: Codec<Models[K]> } = {
  regressor: {
    marker: "intercept",
    encode: ({ x, intercept }) => ({ ...encodeSparse(x), intercept }),
    decode: (fields) => linearRegressor(decodeSparse(fields), fields.number("intercept")),
    width: ({ x }) => x.length,
  },
  classifier: {
    marker: "classes",
    encode: ({ weights, bias, classes }) => ({ ...encodeSparse(weights), bias, classes }),
    decode: (fields) =>
      linearClassifier(
        decodeSparse(fields),
        fields.number("bias"),
        fields.list("classes", 2, "labels", isLabel) as [Label, Label],
      ),
    width: ({ weights }) => weights.length,
  },
  "low-rank": {
    marker: "left",
    encode: ({ rank, left, right, unobservedRows = [], unobservedColumns = [] }) => ({
      rank,
      left: left.to2DArray(),
      right: right.to2DArray(),
      unobservedRows,
      unobservedColumns,
    }),
    decode(fields) {
      const [left, right] = ["left", "right"].map((key) =>
        fields.matrix(key, undefined, fields.number("rank")),
      );
      return lowRankModel(
        { left, right },
        {
          unobservedRows: fields.indices("unobservedRows", left.rows),
          unobservedColumns: fields.indices("unobservedColumns", right.rows),
        },
      );
    },
    width: ({ right }) => right.rows,
  },
  system: {
    marker: "stateSpace",
    encode: encodeSystem,
    decode: decodeSystem,
    width: () => 1,
  },
  principal: {
    marker: "loadings",
    encode: ({ loadings, means, scales }) => ({
      components: loadings.columns,
      loadings: loadings.to2DArray(),
      means: [...means],
      scales: [...scales],
    }),
    decode(fields) {
      const loadings = fields.matrix("loadings", undefined, fields.size("components"));
      const scales = fields.vector("scales", loadings.rows);
      if (!scales.every((scale) => scale > 0)) fields.fail("scales", "above 0");
      return principalModel({ loadings, means: fields.vector("means", loadings.rows), scales });
    },
    width: ({ loadings }) => loadings.rows,
  },
};
const KINDS = Object.keys(CODECS) as Kind[];
const codecOf = (kind: Kind): Codec<Models[Kind]> => CODECS[kind] as unknown as Codec<Models[Kind]>;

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
  const kind = fields.choice("kind", [...KINDS, ...FIT_KINDS, MULTICHANNEL]);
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
 * It opens every kind, though only `parseFit` and `parseMultichannel` are typed for theirs.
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

function savedFields(
  model: FittedModel | ((FitModel | MultichannelModel) & { status?: string }),
  names: ModelNames,
): object {
  checkOptions(names, ["features", "target", "targets", "rows", "source"]);
  if (isMultichannel(model))
    return {
      version: VERSIONS.multichannel,
      kind: MULTICHANNEL,
      status: model.status,
      ...encodeMultichannel(model),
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
  const kind = KINDS.find((each) => CODECS[each].marker in Object(model));
  if (!kind)
    throw new InputError(
      "model",
      "must be a result of fit, recover, classify, complete, identify or sparsePca",
    );
  return { version: VERSIONS.first, kind, status: model.status, ...codecOf(kind).encode(model), names };
}

/** @param names A model of `fit` has its own, and takes only a `target` from here. */
export function stringifyModel(
  model: FittedModel | FitModel | MultichannelModel,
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
