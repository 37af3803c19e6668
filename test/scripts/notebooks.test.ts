import { describe, expect, it } from "vitest";
import { selectNotebooks } from "../../scripts/notebooks/discover.js";
import { type Notebook, PROGRESS } from "../../scripts/notebooks/format.js";
import { tidy } from "../../scripts/notebooks/tidy.js";

describe("selectNotebooks", () => {
  const all = ["ashour/spam", "ashour/spam-raw", "sleem/projection"].map((name) => ({ name, path: name }));

  it.each([
    [[], ["ashour/spam", "ashour/spam-raw", "sleem/projection"]],
    [["ashour"], ["ashour/spam", "ashour/spam-raw"]],
    [["spam"], ["ashour/spam"]],
    [["proj", "sleem"], ["sleem/projection"]],
    [["notebooks/ashour/spam.ipynb"], ["ashour/spam"]],
  ])("takes %j to mean %j", (queries, names) => {
    expect(selectNotebooks(all, queries).map(({ name }) => name)).toEqual(names);
  });

  it("lists the choices for an unknown name", () => {
    expect(() => selectNotebooks(all, ["ham"])).toThrow(/"ham".*ashour\/spam.*sleem\/projection/s);
  });
});

it("tidy drops progress bars and joins a stream however it was cut", () => {
  const notebook: Notebook = {
    metadata: {},
    cells: [
      {
        cell_type: "code",
        source: "work()",
        metadata: {},
        outputs: [
          { output_type: "stream", name: "stdout", text: ["a\n", "b"] },
          { output_type: "display_data", data: { [PROGRESS]: { done: 1, total: 2 } } },
          { output_type: "stream", name: "stdout", text: "c\n" },
          { output_type: "stream", name: "stderr", text: "d\n" },
        ],
      },
    ],
  };
  tidy(notebook, "paper");
  expect(notebook.cells[0].outputs?.map(({ text }) => text)).toEqual([["a\n", "bc\n"], ["d\n"]]);
});
