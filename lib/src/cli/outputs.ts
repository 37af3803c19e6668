import { extname } from "node:path";
import {
  type CsvOptions,
  type ModelNames,
  type ModelReading,
  saveModel,
  writeCsv,
  writeMatrix,
} from "../io/index.js";
import type { AnyModel } from "../io/models/format.js";
import { DenseMatrix } from "../linalg/dense.js";

export const extensionOf = (path: string): string => extname(path).toLowerCase();

export interface Labelled {
  values: DenseMatrix;
  header?: string[];
  /** A first column of names, under `corner`. */
  rowNames?: readonly string[];
  corner?: string;
}

/** The arguments of `writeCsv`. */
export function labelledRows({
  values,
  header,
  rowNames,
  corner = "name",
}: Labelled): [Iterable<ArrayLike<number | string>>, CsvOptions] {
  function* rows(): Iterable<ArrayLike<number | string>> {
    for (let i = 0; i < values.rows; i++) yield rowNames ? [rowNames[i], ...values.row(i)] : values.row(i);
  }
  return [rows(), { header: header && rowNames ? [corner, ...header] : header }];
}

/** For --out: .json takes the model, .npy the bare numbers, and a text table their names too. */
export function modelWriter(
  model: AnyModel,
  { names, reading }: { names: ModelNames; reading?: ModelReading },
  table: () => Labelled,
): (path: string) => void {
  return (path) => {
    if (extensionOf(path) === ".json")
      return saveModel(path, Object.assign(Object.create(model), { reading }), names);
    const labelled = table();
    const { values } = labelled;
    if (extensionOf(path) === ".npy") return writeMatrix(path, values.columns === 1 ? values.data : values);
    writeCsv(path, ...labelledRows(labelled));
  };
}

/** Named coefficients carry their constant as a last row, so that the file is the whole model. */
export function coefficientTable(
  x: Float64Array,
  { features }: ModelNames,
  heading: string,
  constant: [string, number],
): Labelled {
  const extra = constant[1] === 0 ? [] : [constant[1]];
  const data = new Float64Array(x.length + extra.length);
  data.set(x);
  data.set(extra, x.length);
  const rowNames = features ?? (extra.length > 0 ? Array.from(x, (_, j) => String(j + 1)) : undefined);
  return {
    values: new DenseMatrix(data.length, 1, data),
    header: rowNames && [heading],
    rowNames: rowNames && [...rowNames, `(${constant[0]})`],
  };
}
