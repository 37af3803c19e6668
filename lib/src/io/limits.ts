import { LimitError } from "../core/errors.js";
import { LIMITS } from "../core/validate.js";

/** Sizes past which a file is refused before anything is allocated. `LIMITS` bounds the matrices in it. */
export const FILE_LIMITS = {
  /** Bytes of a file, and of one compressed variable once inflated (2 GiB, twice the largest dense matrix). */
  fileBytes: 2 ** 31 - 1,
  /** Variables in a .mat or .npz file. */
  variables: 2 ** 16,
  /** Pixels of an image, so that four channels together are the largest dense matrix. */
  pixels: LIMITS.denseEntries / 4,
} as const;

/** @param part What unpacks, if it is not the whole file. */
export function checkUnpackedSize(path: string, size: number, limit: number, part?: string): void {
  if (size > limit)
    throw new LimitError(
      path,
      `${part ? `${part} ` : ""}unpacks to ${size} bytes, past the limit of ${limit}`,
    );
}
