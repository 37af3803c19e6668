/** Our side of a case, which answers as peer.py does. */
import { mkdirSync, readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { createInterface } from "node:readline";
import type { DenseMatrix, Matrix } from "quasinorm";
import { readMatrix, writeMatrix } from "quasinorm/io";

const SHORTEST_MS = 50;

export interface Instance {
  matrix(name: string): Matrix;
  vector(name: string): Float64Array;
  number(name: string): number;
}

/** Does what is not to be timed, and returns the function to time. */
export type Prepare = (instance: Instance) => () => Record<string, Float64Array | DenseMatrix>;

function load(folder: string): Instance {
  const arrays = new Map(
    readdirSync(folder).map((file) => [parse(file).name, readMatrix(join(folder, file))]),
  );
  const matrix = (name: string): Matrix => arrays.get(name) as Matrix;
  return {
    matrix,
    vector: (name) => (matrix(name) as DenseMatrix).data,
    number: (name) => matrix(name).get(0, 0),
  };
}

export async function serve(cases: Record<string, Prepare>): Promise<void> {
  for await (const line of createInterface({ input: process.stdin })) {
    const request: { instance: string; answer: string } = JSON.parse(line);
    const solve = cases[process.argv[2]](load(request.instance));
    const start = performance.now();
    let [answer, calls] = [solve(), 1];
    for (; performance.now() - start < SHORTEST_MS; calls++) answer = solve();
    const seconds = (performance.now() - start) / 1000 / calls;
    mkdirSync(request.answer);
    for (const [name, value] of Object.entries(answer))
      writeMatrix(join(request.answer, `${name}.npy`), value);
    console.log(JSON.stringify({ seconds }));
  }
}
