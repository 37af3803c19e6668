import type { DenseMatrix } from "../linalg/dense.js";
import type { SparseMatrix } from "../linalg/sparse.js";

/** One named thing in a file. It is decoded only when asked for, so that one we cannot read does not block the others. */
export interface Variable {
  /** Empty where the format has no names. */
  readonly name: string;
  /** For a listing, such as "3 × 5 double" or "cell array". */
  readonly description: string;
  /** Whether it is a real array of at most two dimensions. If not, `read` throws and says how to save it again. */
  readonly readable: boolean;
  /** Set on a field of a struct, whose name is its path with dots. */
  readonly nested?: true;
  /** A vector comes as one column. */
  read(): DenseMatrix | SparseMatrix;
}
