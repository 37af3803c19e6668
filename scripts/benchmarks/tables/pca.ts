/** Our side of pca.py: the loadings for a matrix in a file. */
import { type SparsePcaOptions, sparsePca } from "quasinorm";
import { readMatrix } from "quasinorm/io";
import { serve, timed } from "../report.js";

await serve(({ file, options }: { file: string; options: SparsePcaOptions }) => {
  const X = readMatrix(file);
  const { value, seconds } = timed(() => sparsePca(X, options));
  return { loadings: value.loadings.to2DArray(), status: value.status, seconds };
});
