import PostalMime, { type Email } from "postal-mime";
import { InputError } from "../core/errors.js";
import { describe } from "../core/validate.js";
import { textStems } from "./stems.js";

async function parse(raw: Uint8Array | string): Promise<Email> {
  try {
    return await PostalMime.parse(raw);
  } catch (error) {
    throw new InputError(
      "raw",
      `cannot be read as an email: ${error instanceof Error ? error.message : error}`,
    );
  }
}

/** The stems of a message's body, after MIME decoding. Headers and attachments are left out. */
export async function emailStems(raw: Uint8Array | string): Promise<string[]> {
  if (typeof raw !== "string" && !ArrayBuffer.isView(raw)) {
    throw new InputError("raw", `must be a Uint8Array or a string, but is ${describe(raw)}`);
  }
  const { text = "", html = "" } = await parse(raw);
  // Two renderings of one message: reading both would count its words twice, and either can be a stub.
  const [plain, marked] = [textStems(text), textStems(html)];
  return marked.length > plain.length ? marked : plain;
}
