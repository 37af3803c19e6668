import { describe, expect, it } from "vitest";
import { InputError } from "../../lib/src/core/errors.js";
import { emailStems, textStems } from "../../lib/src/text/index.js";

const part = (headers: string[], body: string) => `${headers.join("\r\n")}\r\n\r\n${body}\r\n`;
const multipart = (kind: string, parts: string[]) =>
  part(
    [`Content-Type: multipart/${kind}; boundary="cut"`],
    `${parts.map((each) => `--cut\r\n${each}`).join("")}--cut--`,
  );
const plain = (body: string) => part(["Content-Type: text/plain"], body);
const html = (body: string) => part(["Content-Type: text/html"], body);

describe("textStems", () => {
  it.each([
    ["Caresses PONIES relational hopping", "caress poni relat hop"],
    ["one<br>two <a href='http://x.example'>cat</a>", "on two cat"],
    ["$10 or $$$ 3.14", "dollarnumb or dollar number number"],
    ["see https://x.example/a?b=1, http://me@x.example now", "see httpaddr httpaddr now"],
    ["mail (bob@x.example) @cat dog@", "mail emailaddr cat dog"],
    ["cat_dog/fish\tbird c^a|t na\u00efve", "cat dog fish bird cat nave"],
  ])("reads %j", (text, stems) => {
    expect(textStems(text)).toEqual(stems.split(" "));
  });

  it("finds nothing in punctuation, and refuses what is not text", () => {
    expect(textStems(" -- ~~ ")).toEqual([]);
    expect(() => textStems(3 as never)).toThrow(InputError);
  });
});

describe("emailStems", () => {
  it("leaves out the headers and an mbox line", async () => {
    const raw = "From bob@x.example  Thu Aug 22 12:36:23 2002\nSubject: fish\n\ncats and dogs\n";
    expect(await emailStems(raw)).toEqual(["cat", "and", "dog"]);
  });

  it.each([
    ["quoted-printable", "disc=\r\nount =2410"],
    ["base64", btoa("discount $10")],
  ])("decodes %s", async (encoding, body) => {
    const raw = part([`Content-Transfer-Encoding: ${encoding}`], body);
    expect(await emailStems(raw)).toEqual(["discount", "dollarnumb"]);
  });

  it("decodes bytes by their charset", async () => {
    const head = Buffer.from(
      "Content-Type: text/plain; charset=utf-16le\nContent-Transfer-Encoding: base64\n\n",
    );
    const body = Buffer.from(Buffer.from("cat\u2003dog", "utf16le").toString("base64"));
    expect(await emailStems(Buffer.concat([head, body]))).toEqual(["cat", "dog"]);
  });

  it.each(["DEFAULT_CHARSET", "unknown-8bit"])("survives the charset label %s", async (label) => {
    const raw = part([`Content-Type: text/plain; charset=${label}`], "caf\u00e9\u00a0cats");
    expect(await emailStems(Buffer.from(raw, "latin1"))).toEqual(["caf", "cat"]);
  });

  it("reads HTML without its tags", async () => {
    expect(await emailStems(html("<p>Cheap<br><b>pills</b></p>"))).toEqual(["cheap", "pill"]);
  });

  it("reads one of two alternatives, the longer", async () => {
    const stems = (text: string, markup: string) =>
      emailStems(multipart("alternative", [plain(text), html(markup)]));
    expect(await stems("cheap pills", "<b>cheap pills</b>")).toEqual(["cheap", "pill"]);
    expect(await stems("stub", "<b>cheap pills</b>")).toEqual(["cheap", "pill"]);
    expect(await stems("cheap pills", "<b>stub</b>")).toEqual(["cheap", "pill"]);
  });

  it("joins inline parts and skips attachments", async () => {
    const attachment = part(["Content-Type: text/plain", "Content-Disposition: attachment"], "fish");
    expect(await emailStems(multipart("mixed", [plain("cat"), attachment, plain("dog")]))).toEqual([
      "cat",
      "dog",
    ]);
  });

  it("finds nothing without a body, and refuses what is not a message", async () => {
    expect(await emailStems("Subject: fish\n")).toEqual([]);
    expect(await emailStems(new Uint8Array())).toEqual([]);
    await expect(emailStems(null as never)).rejects.toThrow(InputError);
  });
});
