import { createInterface } from "node:readline";

export function timed<T>(work: () => T): { value: T; seconds: number } {
  const start = performance.now();
  const value = work();
  return { value, seconds: (performance.now() - start) / 1000 };
}

/** Prints one line: the time, the process's peak memory so far, and the measurements. */
export function report(name: string, seconds: number, measurements: Record<string, number | string>): void {
  const show = (value: number | string): string =>
    typeof value === "number" && !Number.isInteger(value) ? value.toPrecision(3) : String(value);
  const details = Object.entries(measurements).map(([key, value]) => `${key} ${show(value)}`);
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(`${name}: ${[`${show(seconds)} s`, `peak ${peak} MiB`, ...details].join(", ")}`);
}

/** Answers each request of tables/harness.py. */
export async function serve<Request>(answer: (request: Request) => object): Promise<void> {
  for await (const line of createInterface({ input: process.stdin }))
    console.log(JSON.stringify(answer(JSON.parse(line))));
}
