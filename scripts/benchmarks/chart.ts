/** One picture of every speed-up that the benchmarks have recorded. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { toPng } from "../../notebooks/kit/src/figures/export.js";
import { drawSpec } from "../../notebooks/kit/src/figures/vega.js";

/** The peer's time over ours: the median, and the range over all rounds. */
export interface SpeedUp {
  readonly work: string;
  readonly peer: string;
  readonly ratio: number;
  readonly least: number;
  readonly most: number;
  readonly target: number;
}

const VERDICTS = { "meets its goal": "#0072b2", "short of its goal": "#d55e00" };
const [WIDTH, ROW_HEIGHT] = [440, 16];

function recordedIn(folder: string): SpeedUp[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith(".json"))
    .flatMap((file) => JSON.parse(readFileSync(join(folder, file), "utf8")).speedUps ?? []);
}

export async function drawSpeedUps(folder: string, path: string): Promise<void> {
  const [met, short] = Object.keys(VERDICTS);
  const values = recordedIn(folder)
    .sort((first, second) => second.ratio - first.ratio)
    .map((row) => ({
      ...row,
      name: `${row.work.replaceAll("`", "")} (${row.peer})`,
      label: `${Number(row.ratio.toPrecision(2))}×`,
      verdict: row.ratio >= row.target ? met : short,
    }));
  const title = "The peer's time over ours. A line is the range, and a black tick the goal.";
  const axis = { values: [0.01, 0.1, 1, 10, 100, 1000], format: "~g", title };
  const at = (field: string): object => ({
    field,
    type: "quantitative",
    scale: { type: "log", nice: false, padding: 12 },
    axis,
  });
  const y = {
    field: "name",
    type: "nominal",
    sort: null,
    title: null,
    axis: { grid: true, labelOverlap: false },
  };
  const color = {
    field: "verdict",
    scale: { domain: [met, short], range: Object.values(VERDICTS) },
    legend: { orient: "top", title: null },
  };
  const layer = [
    { mark: { type: "rule", color: "#666666" }, encoding: { x: { datum: 1 } } },
    { mark: { type: "tick", color: "black", size: 10 }, encoding: { y, x: at("target") } },
    { mark: { type: "rule", size: 2 }, encoding: { y, x: at("least"), x2: { field: "most" }, color } },
    { mark: { type: "circle", size: 50, opacity: 1 }, encoding: { y, x: at("ratio"), color } },
    {
      mark: { type: "text", align: "left", dx: 7, fontSize: 11 },
      encoding: { y, x: { value: WIDTH }, text: { field: "label" } },
    },
  ];
  const spec = { width: WIDTH, height: ROW_HEIGHT * values.length, data: { values }, layer };
  writeFileSync(path, toPng(await drawSpec(spec, undefined)));
}
