import { checkDenseSize } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Variable } from "../contents.js";
import { checkUnpackedSize } from "../limits.js";
import { refused } from "./assemble.js";
import { callInThread, threadModule } from "./bridge.js";
import { damaged } from "./bytes.js";
import { decodeNumbers, type NumberType, sizeOf } from "./numbers.js";

/** The decoder has 2 GiB of memory in all, for a dataset and the chunk that is being unpacked. */
const HDF5_LIMITS = {
  /** Bytes of a dataset once unpacked (1 GiB, the largest dense matrix). */
  datasetBytes: 2 ** 30,
  /** Bytes of one of its chunks (256 MiB). */
  chunkBytes: 2 ** 28,
} as const;

/** A group, a dataset or a link. */
export interface Hdf5Node {
  readonly name: string;
  /** Its path in the file. */
  readonly key: string;
  readonly children?: Hdf5Node[];
  readonly dataset?: {
    readonly shape: number[];
    readonly chunkBytes: number;
    /** Such as "float", "text" or "complex". */
    readonly content: string;
    /** Absent unless it holds real numbers. */
    readonly type?: NumberType;
    readonly isVirtual: boolean;
    /** A compression that is not part of HDF5 itself. */
    readonly plugin?: string;
  };
  readonly link?: "soft" | "external";
  readonly target?: string;
  readonly matlab?: { readonly class?: string; readonly emptyShape?: number[]; readonly sparseRows?: number };
}

export const countOf = ({ dataset }: Hdf5Node): number =>
  dataset?.shape.reduce((product, size) => product * size, 1) ?? 0;

export function hdf5Tree(bytes: Uint8Array, path: string, isMatlab: boolean): Hdf5Node[] {
  return callInThread({ url: threadModule("hdf5-thread"), name: "list", bytes, path, rest: [isMatlab] });
}

/** A description and advice, if the way that a node is stored keeps it from being read. */
export function obstacleOf({ link, target, dataset }: Hdf5Node): [string, string] | undefined {
  const elsewhere = "other files are not followed, so save its values in this one";
  if (link)
    return link === "soft" ? ["link", `read what it points to, ${target}`] : ["external link", elsewhere];
  if (dataset?.isVirtual) return ["virtual dataset", elsewhere];
  return dataset?.plugin ? [`compressed with ${dataset.plugin}`, "save it with gzip compression"] : undefined;
}

/** The values of datasets, each in the order of the file. */
export function hdf5Numbers(bytes: Uint8Array, nodes: Hdf5Node[], path: string): Float64Array[] {
  let work = 0;
  const types = nodes.map((node) => {
    const { key, dataset } = node;
    if (!dataset?.type || obstacleOf(node)) throw damaged(path, `${key} holds no numbers that can be read`);
    const size = countOf(node) * sizeOf(dataset.type);
    checkUnpackedSize(path, size, HDF5_LIMITS.datasetBytes, key);
    checkUnpackedSize(path, dataset.chunkBytes, HDF5_LIMITS.chunkBytes, `a chunk of ${key}`);
    work += size;
    return dataset.type;
  });
  const rest = [nodes.map(({ key }) => key)];
  return callInThread<Uint8Array[]>({
    url: threadModule("hdf5-thread"),
    name: "load",
    bytes,
    path,
    rest,
    work,
  }).map((packed, k) => decodeNumbers(packed, types[k], true, path));
}

function variableOf(bytes: Uint8Array, node: Hdf5Node, path: string): Variable {
  const name = node.key.slice(1).replaceAll("/", ".");
  const obstacle = obstacleOf(node);
  if (obstacle) return refused(name, ...obstacle, path);
  const { shape = [], content, type } = node.dataset ?? {};
  const [rows = 1, columns = 1] = shape;
  const description = `${[rows, columns, ...shape.slice(2)].join(" × ")} ${content}`;
  if (!type) return refused(name, description, "save its real numbers as a dataset of their own", path);
  if (shape.length > 2)
    return refused(name, description, "it has more than two dimensions, so save a slice", path);
  const read = () => {
    checkDenseSize(path, rows, columns);
    return new DenseMatrix(rows, columns, hdf5Numbers(bytes, [node], path)[0]);
  };
  return { name, description, readable: true, read };
}

/** The datasets of a plain HDF5 file, each named by its path with dots. */
export function hdf5Variables(bytes: Uint8Array, path: string): Variable[] {
  const variablesOf = (node: Hdf5Node): Variable[] =>
    node.children?.flatMap(variablesOf) ?? [variableOf(bytes, node, path)];
  return hdf5Tree(bytes, path, false).flatMap(variablesOf);
}
