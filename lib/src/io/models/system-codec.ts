/** The saved forms of a system. Format version 3 added that of several inputs or outputs. */
import type { Complex } from "../../linalg/factor/general-eigen.js";
import { type MultichannelModel, multichannelModel } from "../../tasks/models/multichannel.js";
import { type SystemModel, systemModel } from "../../tasks/models/system.js";
import type { Fields } from "./fields.js";

const encodePoles = (poles: readonly Complex[]): number[][] =>
  poles.map(({ real, imaginary }) => [real, imaginary]);

function decodePoles(fields: Fields, order?: number): Complex[] {
  const isPole = (pole: unknown): boolean =>
    Array.isArray(pole) && pole.length === 2 && pole.every(Number.isFinite);
  return fields
    .list<number[]>("poles", order, "pairs [real, imaginary]", isPole)
    .map(([real, imaginary]) => ({ real, imaginary }));
}

export function encodeSystem({ stateSpace, poles, length, inputOffset, outputOffset }: SystemModel): object {
  return { stateSpace, poles: encodePoles(poles), length, inputOffset, outputOffset };
}

export function decodeSystem(fields: Fields): SystemModel {
  const parts = fields.object("stateSpace");
  const B = [...parts.vector("B")];
  const order = B.length;
  return systemModel({
    stateSpace: {
      A: parts.matrix("A", order, order).to2DArray(),
      B,
      C: [...parts.vector("C", order)],
      D: parts.number("D"),
    },
    poles: decodePoles(fields, order),
    length: fields.size("length"),
    inputOffset: fields.number("inputOffset"),
    outputOffset: fields.number("outputOffset"),
  });
}

export function encodeMultichannel({
  stateSpace,
  poles,
  length,
  inputOffsets,
  outputOffsets,
}: MultichannelModel): object {
  return { stateSpace, poles: encodePoles(poles), length, inputOffsets, outputOffsets };
}

export function decodeMultichannel(fields: Fields): MultichannelModel {
  const [inputOffsets, outputOffsets] = ["inputOffsets", "outputOffsets"].map((key) => {
    const offsets = [...fields.vector(key)];
    return offsets.length > 0 ? offsets : fields.fail(key, "one number or more");
  });
  const [parts, poles] = [fields.object("stateSpace"), decodePoles(fields)];
  const matrix = (key: string, rows: readonly unknown[], columns: readonly unknown[]): number[][] =>
    parts.matrix(key, rows.length, columns.length).to2DArray();
  return multichannelModel({
    stateSpace: {
      A: matrix("A", poles, poles),
      B: matrix("B", poles, inputOffsets),
      C: matrix("C", outputOffsets, poles),
      D: matrix("D", outputOffsets, inputOffsets),
    },
    poles,
    length: fields.size("length"),
    inputOffsets,
    outputOffsets,
  });
}
