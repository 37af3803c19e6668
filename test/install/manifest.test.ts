import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { mirroredFields, readManifest } from "../../scripts/install/manifest.js";
import { root } from "../../scripts/setup/paths.mjs";

it("the root package, which a git URL installs, offers and needs what lib does", () => {
  const wanted = mirroredFields();
  const manifest = readManifest(".");
  const found = Object.fromEntries(Object.keys(wanted).map((field) => [field, manifest[field]]));
  expect(found, "run: npm run mirror").toEqual(wanted);
  expect(manifest.bin).toEqual({ quasinorm: "./lib/dist/cli/main.js" });
});

it("lib carries the project's licence", () => {
  expect(readFileSync(join(root, "lib", "LICENSE"), "utf8")).toBe(
    readFileSync(join(root, "LICENSE"), "utf8"),
  );
});
