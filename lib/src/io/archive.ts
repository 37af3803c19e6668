/** The files in a zip or tar archive. */

import { LimitError } from "../core/errors.js";
import { tarMembers } from "./binary/tar.js";
import { zipMembers } from "./binary/zip.js";
import { unpacked } from "./bytes.js";
import { choose } from "./choose.js";
import { markedFormat } from "./format.js";
import { checkUnpackedSize } from "./limits.js";
import { TEXT_BYTES } from "./text/decode.js";
import type { FileFormat, ReadOptions } from "./text/options.js";

/** Archives within archives. */
const DEEPEST = 3;
const HIDDEN = /(^|\/)(\.[^./]|__MACOSX\/|Thumbs\.db$)|\/$/;
const NOT_DATA =
  /(^|\/)(read[ _-]?me|licen[sc]e|copying|citation|index$)[^/]*$|\.(md|pdf|docx?|html?|rtf|names|info|py|r|ipynb)$/i;

/** A file's bytes, and what messages call it. */
export interface OpenFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

export interface ArchivedFile {
  readonly name: string;
  readonly description: string;
  readonly readable: true;
  readonly minor: boolean;
  readonly size: number;
  open(): OpenFile;
}

export const isArchive = (format: FileFormat | undefined): format is "zip" | "tar" =>
  format === "zip" || format === "tar";

export function archivedFiles({ path, bytes }: OpenFile, format: "zip" | "tar"): ArchivedFile[] {
  const members = (format === "zip" ? zipMembers : tarMembers)(bytes, path);
  return members
    .filter(({ name }) => !HIDDEN.test(name))
    .map((member) => ({
      name: member.name,
      description: `${member.size} bytes`,
      readable: true,
      minor: NOT_DATA.test(member.name) || member.size === 0,
      size: member.size,
      open() {
        const inner = `${path}:${member.name}`;
        checkUnpackedSize(inner, member.size, TEXT_BYTES);
        return { path: inner, bytes: unpacked(inner, member.load()) };
      },
    }));
}

/** The file itself, or the one in it that `variable` names before any colon. What is left of `variable` applies to that. */
export function innermost(
  given: OpenFile,
  options: Pick<ReadOptions, "format" | "variable">,
): OpenFile & { format?: FileFormat; variable?: string } {
  let [file, { variable }] = [given, options];
  for (let depth = 0; depth <= DEEPEST; depth++) {
    const stated = depth === 0 || !isArchive(options.format) ? options.format : undefined;
    const isText = stated === "table" || stated === "libsvm" || stated === "json" || stated === "arff";
    const isWrapped = isText && /\.(zip|tar(\.\w+)?|tgz)$/i.test(file.path);
    const format = !stated || isWrapped ? markedFormat(file.path, file.bytes) : stated;
    if (!isArchive(format)) return { ...file, format, variable };
    const files = archivedFiles(file, format);
    const isWhole = files.some(({ name }) => name === variable);
    const [name, ...rest] = variable === undefined || isWhole ? [variable] : variable.split(":");
    file = choose(file.path, files, name, "file").open();
    variable = rest.length > 0 ? rest.join(":") : undefined;
  }
  throw new LimitError(given.path, `holds archives within archives, past the limit of ${DEEPEST} in all`);
}
