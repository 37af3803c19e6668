// Runs the examples that its parent names, one after another, so that the library loads only once.
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";

const plain = (_key, value) => {
  if (ArrayBuffer.isView(value)) return Array.from(value);
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
};
const show = (value) => (typeof value === "object" ? JSON.stringify(value, plain) : String(value));

process.on("message", async ({ file, folder }) => {
  const printed = {};
  globalThis.printOnLine =
    (line) =>
    (...values) => {
      printed[line] = [printed[line] ?? "", ...values.map(show)].join(" ").trim();
    };
  try {
    process.chdir(folder);
    await import(pathToFileURL(file).href);
    process.send({ printed });
  } catch (error) {
    process.send({ printed, error: inspect(error) });
  }
});
