import { expect, it } from "vitest";
import { bunzip } from "../../../lib/src/io/binary/bzip2.js";
import { BZIP2_BLOCKS } from "../../../lib/src/io/binary/bzip2-blocks.js";
import { isTar, TAR_ENTRIES, tarMembers } from "../../../lib/src/io/binary/tar.js";
import { zipMembers } from "../../../lib/src/io/binary/zip.js";
import { packed } from "./packed-files.js";

const text = (bytes: Uint8Array) => Buffer.from(bytes).toString();
const unpack = (bytes: Uint8Array, most = 1e6) => bunzip(bytes, "a.bz2", most);
const repeated = (bytes: Uint8Array, count: number) => Buffer.concat(Array(count).fill(bytes));
const tar = (name: string) => unpack(packed(`${name}.tar.bz2`));

it("reads every block of every bzip2 stream", () => {
  const streams = ["blocks.bz2", "empty.bz2", "text.bz2"].map(packed);
  expect(text(unpack(Buffer.concat([...streams, Buffer.alloc(9)]), 400_008))).toBe(
    `${"0,1\n".repeat(1e5)}1,2\n3,4\n`,
  );
  expect(unpack(packed("empty.bz2"))).toHaveLength(0);
});

it("refuses bzip2 data that is cut, changed or followed by other data", () => {
  const one = packed("text.bz2");
  const two = repeated(one, 2);
  for (let length = 4; length < two.length; length++) {
    if (length !== one.length)
      expect(() => unpack(two.subarray(0, length))).toThrow("a.bz2: is damaged or cut short");
  }
  for (const at of [10, one.length - 2]) {
    expect(() => unpack(one.map((byte, k) => (k === at ? byte ^ 1 : byte)))).toThrow("fails its checksum");
  }
  expect(() => unpack(two.fill(0, one.length, one.length + 1))).toThrow("other data follows");
});

it("refuses bzip2 data past the limit, by its length, its blocks or its content", () => {
  expect(() => unpack(repeated(packed("text.bz2"), 99), 1000)).toThrow(
    "packed bytes are already past the limit of 1000",
  );
  expect(() => unpack(packed("blocks.bz2"), 200_000)).toThrow("its 5 bzip2 blocks stand for");
  expect(() => unpack(repeated(packed("text.bz2"), BZIP2_BLOCKS + 1), 1e9)).toThrow(
    "blocks than the limit of 65536",
  );
  expect(() => unpack(packed("text.bz2"), 7)).toThrow("unpacks to more than the limit of 7 bytes");
  expect(() => unpack(repeated(packed("zeros.bz2"), 1000), 2 ** 31 - 1)).toThrow(
    "unpacks to more than the limit",
  );
});

it.each(["ustar", "gnu", "pax"])("lists the files of a %s tar archive as unpacking leaves them", (name) => {
  expect(isTar(tar(name))).toBe(true);
  expect(tarMembers(tar(name), "a.tar").map(({ name, size, load }) => [name, size, text(load())])).toEqual([
    ["a.csv", 4, "1,2\n"],
    [`${"d".repeat(90)}/${"é".repeat(20)}.csv`, 600, "3\n".repeat(300)],
    ["hard", 4, "1,2\n"],
    ["empty", 0, ""],
  ]);
});

it("takes nothing else for a tar archive", () => {
  const others = [
    Buffer.alloc(1024),
    Buffer.alloc(1024, "0000017 "),
    tar("gnu").subarray(0, 511),
    tar("gnu").fill(1, 5, 6),
  ];
  expect(others.map(isTar)).toEqual([false, false, false, false]);
});

it("refuses a tar archive that is cut, changed or too long, and a sparse member", () => {
  const list = (bytes: Uint8Array) => () => tarMembers(bytes, "a.tar");
  for (let length = 512; length <= 5120; length += 256) {
    expect(list(tar("ustar").subarray(0, length))).toThrow("a.tar: is damaged or cut short");
  }
  expect(list(tar("ustar").fill(1, 513, 514))).toThrow("checksum failure");
  expect(list(repeated(tar("ustar").subarray(0, 512), TAR_ENTRIES + 1))).toThrow(
    "entries than the limit of 65536",
  );
  expect(list(tar("sparse"))()[0].load).toThrow('"a.csv" is stored as a sparse file');
});

it.each(["methods.zip", "piped.zip"])("loads each member of %s that it can", (name) => {
  const [lzma, link, ...others] = zipMembers(packed(name), name);
  expect(lzma.load).toThrow('"lzma" is compressed by LZMA');
  expect(link.load).toThrow('"link" is a link');
  expect(others.map(({ name, load, start }) => [name, text(load()), text(start(3)).slice(0, 3)])).toEqual(
    ["stored", "deflated", "bzip2"].map((method) => [method, "1,2\n".repeat(9), "1,2"]),
  );
});

it("checks a zip member when it is loaded", () => {
  const load = (offset: number, value: number) => {
    const bytes = packed("methods.zip");
    bytes[bytes.lastIndexOf("PK\x01\x02") + offset] = value;
    return zipMembers(bytes, "a.zip")[4].load;
  };
  expect(load(8, 1)).toThrow('"bzip2" is encrypted');
  expect(load(16, 0)).toThrow('"bzip2" fails its checksum');
  expect(load(24, 35)).toThrow("longer than it declares");
  expect(load(24, 37)).toThrow("holds 36 bytes, not 37");
});

it("reads the names that each system writes in a zip archive", () => {
  expect(zipMembers(packed("names.zip"), "a.zip").map(({ name }) => name)).toEqual([
    "größe",
    "für é",
    text(packed("cp437.txt")),
    "d/a",
    "я",
  ]);
});
