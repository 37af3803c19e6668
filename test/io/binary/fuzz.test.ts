import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { expect, it } from "vitest";
import { LimitError } from "../../../lib/src/core/errors.js";
import { bunzip } from "../../../lib/src/io/binary/bzip2.js";
import { decodeJpeg } from "../../../lib/src/io/binary/jpeg.js";
import { decodePng } from "../../../lib/src/io/binary/png.js";
import { tarMembers } from "../../../lib/src/io/binary/tar.js";
import { decodeTiff } from "../../../lib/src/io/binary/tiff.js";
import { zipMembers } from "../../../lib/src/io/binary/zip.js";
import { FileError } from "../../../lib/src/io/file-error.js";
import { fixture, fixtures, pngOf, variablesOf } from "./files.js";
import { imagesEnding, packed } from "./packed-files.js";

const RUNS = 600;
const anywhere = fc.noBias(fc.nat());
const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 127, 255, ...Buffer.from("09 \n-.,")));
const edits = fc.array(fc.tuple(anywhere, byte), { minLength: 1, maxLength: 3 });

function edited(bytes: Uint8Array, changes: [number, number][]): Uint8Array {
  const copy = Uint8Array.from(bytes);
  for (const [at, value] of changes) copy[at % copy.length] = value;
  return copy;
}

/** What was read, or nothing after one of our errors that names the file. */
function attempt<T>(path: string, action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if ((error instanceof FileError || error instanceof LimitError) && error.argument === path)
      return undefined;
    throw error;
  }
}

function readAll(bytes: Uint8Array, path: string): void {
  const matrices =
    path in fixtures.images
      ? attempt(path, () => decodePng(bytes, path).channels)
      : attempt(path, () => variablesOf(bytes, path))?.map(({ read }) => attempt(path, read));
  for (const matrix of matrices ?? []) {
    if (matrix)
      expect(("data" in matrix ? matrix.data : matrix.values).length).toBeLessThan(8 * bytes.length);
  }
}

function fuzz(
  paths: string[],
  change: (bytes: Buffer, changes: [number, number][], part: number) => Uint8Array,
) {
  const property = fc.property(fc.constantFrom(...paths), edits, anywhere, (path, changes, part) =>
    readAll(change(fixture(path), changes, part), path),
  );
  fc.assert(property, { seed: 1, numRuns: RUNS });
}

const named = (extension: string) => Object.keys(fixtures.files).filter((path) => path.endsWith(extension));

it.each([".npy", ".npz", ".mat", ".mtx"])(
  "throws only its own errors on changed or cut %s files",
  (extension) => {
    fuzz(named(extension), (bytes, changes, part) =>
      part % 4 ? edited(bytes, changes) : bytes.subarray(0, changes[0][0] % bytes.length),
    );
  },
);

it("throws only its own errors on changed members with right checksums", () => {
  fuzz(["csr.npz", "csc.npz", "coo.npz", "coo1.npz"], (bytes, changes, part) => {
    const members = unzipSync(bytes);
    // A changed shape is a valid, larger matrix, whose pointers are rightly allocated.
    const names = Object.keys(members).filter((name) => name !== "shape.npy");
    const name = names[part % names.length];
    return zipSync({ ...members, [name]: edited(members[name], changes) }, { level: 0 });
  });
});

it("throws only its own errors on changed images, with right checksums or wrong", () => {
  fuzz(Object.keys(fixtures.images), (bytes, changes, part) => {
    if (part % 7 === 0) return edited(bytes, changes).subarray(0, part % (2 * bytes.length));
    const chunks: [string, Uint8Array][] = [];
    for (let at = 8; at < bytes.length; at += 12 + bytes.readUInt32BE(at)) {
      chunks.push([
        bytes.toString("latin1", at + 4, at + 8),
        bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)),
      ]);
    }
    const chunk = chunks[part % (chunks.length - 1)];
    chunk[1] = edited(chunk[1], changes);
    return pngOf(chunks);
  });
});

const loadAll = (members: { load(): Uint8Array }[], path: string) =>
  members.map(({ load }) => attempt(path, load));

it.each<[string, Uint8Array[], (bytes: Uint8Array, path: string) => unknown]>([
  ["JPEG", imagesEnding(".jpg").map(packed), decodeJpeg],
  ["TIFF", imagesEnding(".tif").map(packed), decodeTiff],
  ["bzip2", ["text.bz2", "pax.tar.bz2"].map(packed), (bytes, path) => bunzip(bytes, path, 1e5)],
  [
    "tar",
    ["gnu.tar.bz2", "pax.tar.bz2"].map((name) => bunzip(packed(name), name, 1e5)),
    (bytes, path) => loadAll(tarMembers(bytes, path), path),
  ],
  ["zip", ["methods.zip", "names.zip"].map(packed), (bytes, path) => loadAll(zipMembers(bytes, path), path)],
])("throws only its own errors on changed or cut %s files", (path, files, read) => {
  const property = fc.property(fc.constantFrom(...files), edits, anywhere, (bytes, changes, part) => {
    const changed = part % 4 ? edited(bytes, changes) : bytes.subarray(0, changes[0][0] % bytes.length);
    attempt(path, () => read(changed, path));
  });
  fc.assert(property, { seed: 1, numRuns: RUNS });
});
