import { SparseMatrix } from "../../linalg/sparse.js";
import type { Variable } from "../contents.js";
import { FileError } from "../file-error.js";
import { checkIndices, checkSparseSize, fromStoredColumns, refused } from "./assemble.js";
import { damaged, latin1 } from "./bytes.js";
import { type NpyArray, npyAdvice, npyTypeName, npyValues, npyVariable } from "./npy.js";
import { npyHeaderRange, readNpyHeader } from "./npy-header.js";
import { type ZipMember, zipMembers } from "./zip.js";

type Arrays = ReadonlyMap<string, NpyArray>;

function arrayOf({ size, start, load }: ZipMember, path: string): NpyArray {
  const [, headerEnd] = npyHeaderRange(start(12), path);
  return { header: readNpyHeader(start(headerEnd), path), size, load };
}

/** The layout that scipy.sparse.save_npz recorded, if it wrote this archive. */
function sparseLayout(arrays: Arrays): string | undefined {
  const format = arrays.get("format");
  if (!format || !/^[SU]3$/.test(format.header.type) || format.header.shape.length) return undefined;
  if (!arrays.has("shape") || !arrays.has("data") || format.size > format.header.dataStart + 12)
    return undefined;
  const layout = latin1(format.load(), format.header.dataStart).replaceAll("\0", "");
  return /^(csr|csc|coo|bsr|dia)$/.test(layout) ? layout : undefined;
}

function sparseVariable(layout: string, arrays: Arrays, path: string): Variable {
  const array = (name: string) => {
    const found = arrays.get(name);
    if (!found) throw damaged(path, `its ${layout} matrix has no "${name}"`);
    return found;
  };
  const numbers = (name: string) => {
    const count = array(name).header.shape.reduce((product, length) => product * length, 1);
    checkSparseSize(path, 0, 0, count);
    return npyValues(array(name), path);
  };
  const { shape: rank } = array("shape").header;
  if (rank.length !== 1 || rank[0] < 1 || rank[0] > 64) throw damaged(path, "its sparse matrix has no shape");
  const shape = Array.from(numbers("shape"));
  const { header } = array("data");
  const description = `${shape.join(" × ")} sparse ${npyTypeName(header.type)}, ${layout}`;
  const advice = layout === "bsr" || layout === "dia" ? "save a.tocsr()" : npyAdvice({ ...header, shape });
  if (advice) return refused("", description, advice, path);

  const [rows, columns = 1] = shape;
  const coordinates = (count: number) => {
    if (!arrays.has("coords")) {
      // A vector is stored as one row.
      return shape.length === 1
        ? [numbers("col"), new Float64Array(count)]
        : [numbers("row"), numbers("col")];
    }
    const all = numbers("coords");
    if (shape.length === 1) return [all, new Float64Array(count)];
    if (!array("coords").header.fortranOrder) return [all.subarray(0, count), all.subarray(count)];
    return [0, 1].map((axis) => all.filter((_, k) => k % 2 === axis));
  };
  const read = () => {
    checkSparseSize(path, rows, columns, 0);
    const values = numbers("data");
    if (layout === "coo") {
      const [rowIndices, columnIndices] = coordinates(values.length);
      if (rowIndices.length !== values.length || columnIndices.length !== values.length) {
        throw damaged(path, "its sparse matrix has unequal numbers of indices and values");
      }
      checkIndices(rowIndices, rows, path);
      checkIndices(columnIndices, columns, path);
      return SparseMatrix.fromTriplets({ rows, columns, rowIndices, columnIndices, values });
    }
    const stored = { starts: numbers("indptr"), indices: numbers("indices"), values };
    if (layout === "csc" || shape.length === 1) return fromStoredColumns({ rows, columns, ...stored }, path);
    return fromStoredColumns({ rows: columns, columns: rows, ...stored }, path).transposed();
  };
  return { name: "", description, readable: true, read };
}

/** The arrays of numpy.savez, or the one nameless matrix of scipy.sparse.save_npz. */
export function npzVariables(bytes: Uint8Array, path: string): Variable[] {
  const arrays = new Map<string, NpyArray>();
  const others: Variable[] = [];
  for (const member of zipMembers(bytes, path)) {
    const name = member.name.replace(/\.npy$/, "");
    if (name === member.name) others.push(refused(name, "not a .npy array", "unpack the archive", path));
    else if (arrays.has(name)) throw new FileError(path, `holds two arrays named ${JSON.stringify(name)}`);
    else arrays.set(name, arrayOf(member, path));
  }
  const layout = sparseLayout(arrays);
  if (layout) return [sparseVariable(layout, arrays, path), ...others];
  return [...Array.from(arrays, ([name, array]) => npyVariable(name, array, path)), ...others];
}
