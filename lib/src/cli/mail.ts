import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { QuasinormError } from "../core/errors.js";
import { readBytes } from "../io/bytes.js";
import { FileError } from "../io/index.js";
import { emailStems } from "../text/email.js";
import type { Invocation } from "./invocation.js";

export interface Message {
  path: string;
  stems: string[];
}

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** The entries of a folder that are not hidden, in one order on every machine. */
export function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith("."))
      .sort()
      .map((name) => join(folder, name));
  } catch (error) {
    throw new FileError(folder, `cannot be listed (${(error as NodeJS.ErrnoException).code})`);
  }
}

function filesUnder(path: string, visited: Set<string>): string[] {
  if (!isFolder(path)) return [path];
  if (visited.has(realpathSync(path))) return [];
  visited.add(realpathSync(path));
  return entriesOf(path).flatMap((entry) => filesUnder(entry, visited));
}

/** Every file at or under `paths`, each read as one raw message. */
export async function readMail(paths: readonly string[], { progress }: Invocation): Promise<Message[]> {
  const files = paths.flatMap((path) => filesUnder(path, new Set()));
  if (files.length === 0) throw new FileError(paths.join(", "), "holds no messages");
  const messages: Message[] = [];
  for (const path of files) {
    progress(`reading message ${messages.length + 1} of ${files.length}`);
    // An empty file is a message without words.
    const raw =
      existsSync(path) && statSync(path).isFile() && statSync(path).size === 0 ? "" : readBytes(path);
    const stems = await emailStems(raw).catch((error) => {
      throw error instanceof QuasinormError
        ? new FileError(path, error.message.replace(/^raw: /, ""))
        : error;
    });
    messages.push({ path, stems });
  }
  return messages;
}
