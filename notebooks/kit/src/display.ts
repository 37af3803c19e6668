import { createRequire } from "node:module";
import { currentHost } from "./host.js";

/** One Jupyter output in several MIME types, of which a front end shows the richest it knows. */
export interface MimeBundle {
  readonly "text/plain": string;
  readonly [mimeType: string]: unknown;
}

export interface DisplayOptions {
  readonly metadata?: Record<string, unknown>;
  /** Names the output, so that a later call with `update` can replace it. */
  readonly id?: string;
  readonly update?: boolean;
}

type WriteDisplayData = (message: object, update: boolean) => void;

const require = createRequire(import.meta.url);

/**
 * Under plain tslab. Its public `display` sends one MIME type an output, so this takes the writer beneath it.
 * Looking in the cache keeps a script outside Jupyter from loading the kernel.
 */
function tslabWriter(): WriteDisplayData | undefined {
  return require.cache[require.resolve("tslab/dist/jupyter.js")]?.exports.lastWriteDisplayData ?? undefined;
}

/** Shows an output under the running cell. Outside a notebook, prints its text. */
export function display(data: MimeBundle, { metadata = {}, id, update = false }: DisplayOptions = {}): void {
  const write = currentHost()?.display ?? tslabWriter();
  if (write) write({ data, metadata, transient: id === undefined ? {} : { display_id: id } }, update);
  else if (!update) console.log(data["text/plain"]);
}
