import { checkDenseSize } from "../../core/validate.js";
import type { Variable } from "../contents.js";
import { checkSparseSize, fromColumnMajor, fromStoredColumns, refused } from "./assemble.js";
import { damaged } from "./bytes.js";
import { countOf, type Hdf5Node, hdf5Numbers, hdf5Tree, obstacleOf } from "./hdf5.js";
import { ADVICE, structVariables } from "./mat-classes.js";

const NUMERIC = /^(double|single|logical|u?int(8|16|32|64))$/;
const OTHER_CLASSES = new Map<string, keyof typeof ADVICE>([
  ["cell", "cell array"],
  ["char", "char array"],
  ["function_handle", "function handle"],
  ["struct", "struct array"],
]);

function sparseVariable(
  bytes: Uint8Array,
  node: Hdf5Node,
  name: string,
  rows: number,
  path: string,
): Variable {
  // A matrix of zeros has only its column pointers.
  const [jc, ir, data] = ["jc", "ir", "data"].map((part) =>
    node.children?.find((child) => child.name === part),
  );
  if (!jc) throw damaged(path, `the sparse matrix ${JSON.stringify(name)} has no column pointers`);
  const columns = countOf(jc) - 1;
  const complex = data?.dataset?.content === "complex";
  const description = `${rows} × ${columns} sparse ${complex ? "complex " : ""}${node.matlab?.class ?? "double"}`;
  if (complex) return refused(name, description, ADVICE.complex, path);
  const read = () => {
    const parts = ir && data ? [jc, ir, data] : [jc];
    checkSparseSize(path, rows, columns, Math.max(0, ...parts.slice(1).map(countOf)));
    const [starts, indices = new Float64Array(), values = new Float64Array()] = hdf5Numbers(
      bytes,
      parts,
      path,
    );
    return fromStoredColumns({ rows, columns, starts, indices, values }, path);
  };
  return { name, description, readable: true, read };
}

/** HDF5 runs through the last dimension first and MATLAB through the first, so the file has them reversed. */
function shapeOf(node: Hdf5Node): number[] {
  const [rows = 1, columns = 1, ...rest] = node.dataset?.shape.toReversed() ?? [];
  return node.matlab?.emptyShape ?? [rows, columns, ...rest];
}

function variablesOf(bytes: Uint8Array, node: Hdf5Node, name: string, path: string): Variable[] {
  const { children, dataset, matlab } = node;
  const obstacle = obstacleOf(node);
  if (obstacle) return [refused(name, ...obstacle, path)];
  if (matlab?.sparseRows !== undefined) return [sparseVariable(bytes, node, name, matlab.sparseRows, path)];
  const kind = matlab?.class ?? (children ? "struct" : "double");
  // Each field of a struct array is an array of references, which unlike a cell array has no class.
  const elements = children?.find((field) => field.dataset?.content === "references" && !field.matlab?.class);
  if (kind === "struct" && children && !elements) {
    const fields = children.flatMap((field) => variablesOf(bytes, field, `${name}.${field.name}`, path));
    return structVariables(name, fields, path);
  }
  const shape = shapeOf(elements ?? node);
  const size = shape.join(" × ");
  const other = OTHER_CLASSES.get(kind);
  if (other) return [refused(name, `${size} ${other}`, ADVICE[other], path)];
  if (!NUMERIC.test(kind) || !dataset) return [refused(name, `${kind} object`, ADVICE.object, path)];
  if (dataset.content === "complex") return [refused(name, `${size} complex ${kind}`, ADVICE.complex, path)];
  if (!dataset.type) return [refused(name, `${size} ${dataset.content}`, ADVICE.object, path)];
  const description = `${size} ${kind}`;
  if (shape.length > 2) return [refused(name, description, ADVICE.dimensions, path)];
  const [rows, columns] = shape;
  const read = () => {
    checkDenseSize(path, rows, columns);
    return fromColumnMajor(
      rows,
      columns,
      rows * columns ? hdf5Numbers(bytes, [node], path)[0] : new Float64Array(),
    );
  };
  return [{ name, description, readable: true, read }];
}

/** The variables of a MATLAB v7.3 file, which is HDF5 after a header. */
export function matHdf5Variables(bytes: Uint8Array, path: string): Variable[] {
  return hdf5Tree(bytes, path, true).flatMap((node) => variablesOf(bytes, node, node.name, path));
}
