import { createRequire } from "node:module";

/** The part of danfojs's DataFrame that the kit uses. Its own types would pull in all of TensorFlow's. */
export interface DataFrame {
  readonly columns: string[];
  readonly values: unknown[][];
  loc(selection: { columns: string[] }): DataFrame;
  groupby(columns: string[]): { agg(operations: Record<string, string[]>): DataFrame };
}

interface Danfo {
  DataFrame: new (values: unknown[][], options: { columns: string[] }) => DataFrame;
}

/** Loads danfojs on first use, as that takes over a second. */
export async function dataFrame(columns: string[], values: unknown[][]): Promise<DataFrame> {
  const danfo: Danfo = createRequire(import.meta.url)("danfojs-node");
  return new danfo.DataFrame(values, { columns });
}
