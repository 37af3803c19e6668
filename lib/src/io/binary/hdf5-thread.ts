/** Runs in the bridge's thread, as h5wasm starts asynchronously and is ESM only. */
// This build sees only a file system in memory. "h5wasm/node" would follow a file's links to the disk.
import { Dataset, File, Group, type Metadata, ready } from "h5wasm";
import { LimitError, QuasinormError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import { checkVariableCount } from "./assemble.js";
import { damaged } from "./bytes.js";
import type { Hdf5Node } from "./hdf5.js";
import { checkDepth } from "./mat-classes.js";
import { isNumberType, type NumberType } from "./numbers.js";

const FILE = "/quasinorm-input";
/** HDF5's classes of types, by number. */
const CLASSES = "integer float time text bitfield opaque records references enumeration ragged array".split(
  " ",
);
/** Deflate, shuffle, Fletcher-32, szip, n-bit and scale-offset. The rest are plugins. */
const LAST_BUILT_IN_FILTER = 6;

const MOST_DIMENSIONS = 64;

const library = await ready;
// By default a failed read only prints, and leaves the buffer as it was.
library.activate_throwing_error_handler();

function withFile<Result>(bytes: Uint8Array, path: string, action: (file: File) => Result): Result {
  try {
    library.FS.writeFile(FILE, bytes, { canOwn: true } as object);
    const file = new File(FILE, "r");
    const result = action(file);
    // After a failure the bridge ends the thread, so only success needs tidying.
    file.close();
    library.FS.unlink(FILE);
    return result;
  } catch (error) {
    if (error instanceof QuasinormError) throw error;
    const message = String((error as Error).message ?? error);
    if (/external (raw data )?file/i.test(message))
      throw new FileError(
        path,
        "keeps these values in another file, which is not followed; save them in this one",
      );
    // The last line of HDF5's trace that names a function gives the cause.
    const cause = [...message.matchAll(/\(\): (.+)/g)].at(-1)?.[1] ?? message;
    if (cause.startsWith("filter returned failure"))
      throw damaged(path, "a chunk does not unpack, or fails its checksum");
    throw damaged(path, `HDF5 cannot read it (${cause.slice(0, 200)})`);
  }
}

function numberTypeOf({ type, size, signed, enum_type }: Metadata): NumberType | undefined {
  const isBoolean =
    Object.keys(enum_type?.members ?? {})
      .sort()
      .join() === "FALSE,TRUE";
  const isInteger = CLASSES[type] === "integer" || isBoolean;
  const code = `${isInteger ? (signed ? "i" : "u") : CLASSES[type] === "float" ? "f" : ""}${size}`;
  return isNumberType(code) ? code : undefined;
}

function contentOf({ type, compound_type }: Metadata): string {
  const members = compound_type?.members.map(({ name }) => name).join();
  return members === "real,imag" || members === "r,i" ? "complex" : CLASSES[type];
}

/** An empty array holds its dimensions in place of values. */
function emptyShapeOf(object: Group | Dataset): number[] {
  const isShape = object instanceof Dataset && object.metadata.total_size <= MOST_DIMENSIONS;
  const shape = isShape ? Array.from(object.value as BigUint64Array, Number) : [];
  if (!shape.includes(0) || !shape.every((size) => Number.isInteger(size) && size >= 0))
    throw new Error(`${object.path} is marked as empty, but is not`);
  return shape.length > 1 ? shape : [0, 0];
}

function matlabAttributes(object: Group | Dataset): Hdf5Node["matlab"] {
  const names = Object.keys(object.attrs);
  const get = (name: string) => (names.includes(name) ? String(object.get_attribute(name, true)) : undefined);
  const sparse = get("MATLAB_sparse");
  return {
    class: get("MATLAB_class"),
    emptyShape: Number(get("MATLAB_empty")) > 0 ? emptyShapeOf(object) : undefined,
    sparseRows: sparse === undefined ? undefined : Number(sparse),
  };
}

function datasetOf(dataset: Dataset): NonNullable<Hdf5Node["dataset"]> {
  const { metadata } = dataset;
  const plugin = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  return {
    shape: metadata.shape ?? [0],
    chunkBytes: (metadata.chunks ?? []).reduce((product, size) => product * size, metadata.size),
    content: contentOf(metadata),
    type: numberTypeOf(metadata),
    isVirtual: metadata.virtual_sources !== undefined,
    plugin: plugin && (plugin.name.split(/[ ;:]/)[0] || `filter ${plugin.id}`),
  };
}

/** The tree of groups and datasets, without their values. */
export function list(bytes: Uint8Array, path: string, isMatlab: boolean): Hdf5Node[] {
  let count = 0;
  const childrenOf = (group: Group, ancestors: string[]): Hdf5Node[] => {
    // A group may hold a link to one that it lies in.
    const address = group.create_reference().ref_data.join();
    if (ancestors.includes(address)) return [];
    checkDepth(ancestors.length, path);
    return group.keys().flatMap((name): Hdf5Node[] => {
      // MATLAB keeps the insides of cells and objects in #refs# and #subsystem#.
      if (isMatlab && ancestors.length === 0 && name.startsWith("#")) return [];
      checkVariableCount(++count, path);
      const key = `${group.path.replace(/\/$/, "")}/${name}`;
      if (group.get_external_link(key).filename !== undefined) return [{ name, key, link: "external" }];
      const target: string | null = group.get_link(key);
      if (target !== null) return [{ name, key, link: "soft", target }];
      const object = group.get(key);
      if (!(object instanceof Dataset || object instanceof Group)) return [];
      const matlab = isMatlab ? matlabAttributes(object) : undefined;
      if (object instanceof Dataset) return [{ name, key, matlab, dataset: datasetOf(object) }];
      return [{ name, key, matlab, children: childrenOf(object, [...ancestors, address]) }];
    });
  };
  return withFile(bytes, path, (file) => childrenOf(file, []));
}

/** The packed values of datasets, which h5wasm makes little-endian. Its own decoding lacks half floats. */
export function load(bytes: Uint8Array, path: string, keys: string[]): Uint8Array[] {
  return withFile(bytes, path, ({ file_id }) =>
    keys.map((key) => {
      const { size, total_size } = library.get_dataset_metadata(file_id, key);
      const length = size * total_size;
      if (length === 0) return new Uint8Array();
      const at = library._malloc(length);
      if (at === 0)
        throw new LimitError(path, `${length} bytes do not fit in the memory of the HDF5 decoder`);
      library.get_dataset_data(file_id, key, null, null, null, BigInt(at));
      const packed = library.HEAPU8.slice(at, at + length);
      library._free(at);
      return packed;
    }),
  );
}
