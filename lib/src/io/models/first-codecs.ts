/** The kinds of model that format version 1 has. */
import { InputError } from "../../core/errors.js";
import { gather, scatter, supportOf } from "../../linalg/vector.js";
import { isLabel, type Label } from "../../tasks/models/labels.js";
import {
  type LinearClassifier,
  type LinearRegressor,
  linearClassifier,
  linearRegressor,
} from "../../tasks/models/linear.js";
import { type LowRankModel, lowRankModel, type Unobserved } from "../../tasks/models/low-rank.js";
import { type PrincipalModel, principalModel } from "../../tasks/models/principal.js";
import type { SystemModel } from "../../tasks/models/system.js";
import type { Fields } from "./fields.js";
import { decodeSystem, encodeSystem } from "./system-codec.js";

export interface Models {
  regressor: LinearRegressor;
  classifier: LinearClassifier;
  "low-rank": LowRankModel & Unobserved;
  system: SystemModel;
  principal: PrincipalModel;
}
export type Kind = keyof Models;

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
export const KINDS = Object.keys(CODECS) as Kind[];
export const codecOf = (kind: Kind): Codec<Models[Kind]> => CODECS[kind] as unknown as Codec<Models[Kind]>;
