import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  DenseMatrix,
  InfeasibleError,
  identify,
  identifyChannels,
  nameColumns,
  Random,
} from "../../lib/src/index.js";
import { parseModel, parseMultichannel, stringifyModel } from "../../lib/src/io/index.js";

const auto = { epsilon: "auto" } as const;
const series = (count: number, at: (t: number) => number) => Array.from({ length: count }, (_, t) => at(t));
const sum = (x) => [...x].reduce((total, entry) => total + entry, 0);
const plus = (...signals) => series(signals[0].length, (t) => sum(signals.map((x) => x[t] ?? x)));
const rows = (...channels) => Array.from(channels[0], (_, t) => channels.map((x) => x[t]));
const gap = (a, b) => Math.sqrt(sum(Array.from(a, (x: number, t) => (x - b[t]) ** 2)));
const white = (seed: number, count: number, size = 1) =>
  [...new Random(seed).normals(count)].map((x) => size * x);
const fitOf = (y, simulated) =>
  100 *
  (1 -
    gap(y, simulated) /
      gap(
        y,
        y.map(() => sum(y) / y.length),
      ));

/** y[t] = Σ a[k]·y[t − 1 − k] + Σ b[k]·u[t − delay − k], from rest. */
function plant(a: number[], b: number[], delay: number, u: number[]): number[] {
  const y: number[] = [];
  for (let t = 0; t < u.length; t++)
    y.push(sum(a.map((c, k) => c * (y[t - 1 - k] ?? 0))) + sum(b.map((c, k) => c * (u[t - delay - k] ?? 0))));
  return y;
}
const ringing = (u: number[], delay = 1) => plant([1.5, -0.7], [1, 0.5], delay, u);
const u = white(1, 300);

describe("one input and one output", () => {
  test.each([false, true])("a long dead time is found, and simulates to the noise (stable: %s)", (stable) => {
    const noise = white(2, 300, 0.02);
    const y = plus(plant([0.3], [1], 27, u), noise);
    const model = identify(u, y, { ...auto, stable });
    expect(model).toMatchObject({
      status: "converged",
      order: 27,
      delay: 27,
      stable: true,
      inputOffset: 0,
      outputOffset: 0,
      notes: [],
    });
    expect(model.residual).toBeCloseTo(gap(model.simulate(u), y), 10);
    expect(model.residual).toBeLessThan(Math.hypot(...noise));
    expect(gap(model.impulseResponse, model.simulate(series(model.length, (t) => +(t === 0))))).toBe(0);
  });

  test.each([
    ["second order", [1.5, -0.7], [1], 0.05],
    ["third order", [2.1, -1.6, 0.42], [1], 0.05],
    ["no noise", [1.5, -0.7], [1], 0],
    ["a faint first sample that is real", [1.5, -0.7], [0.05, 1], 0.01],
  ])("the dead time is whole where the plant's own states hold its end (%s)", (_, a, b, noise) => {
    const y = plus(plant(a, b, 12, u), white(5, 300, noise));
    expect(identify(u, y, auto).delay).toBe(12);
  });

  test.each([
    [0, 0],
    [0, 0.01],
    [5, 0],
    [5, 0.01],
  ])("a bound on the error gives the dead time too (%i samples, noise %f)", (delay, noise) => {
    const y = plus(plant([0.5, -0.1], [1], delay, u), white(6, 300, noise));
    expect(identify(u, y, { epsilon: 19 * noise + 1e-9 }).delay).toBe(delay);
  });

  test.each([0, 10])("a bound on the error gives the dead time after a step at sample %i", (start) => {
    const step = series(120, (t) => +(t >= start));
    const y = plus(plant([0.5], [1], 6, step), white(7, 120, 0.01));
    expect(identify(step, y, { epsilon: 0.13 }).delay).toBe(6);
  });

  test.each([undefined, true])(
    "a step test gives its operating point, gain and dead time (removeOffset: %s)",
    (removeOffset) => {
      const step = series(300, (t) => +(t >= 30));
      const y = plus(plant([0.9], [0.5], 35, step), white(3, 300, 0.02), 300);
      const model = identify(plus(step, 50), y, { ...auto, removeOffset });
      expect([model.order, model.delay]).toEqual([35, 35]);
      expect([
        model.poles[0].real,
        sum(model.impulseResponse),
        model.inputOffset,
        model.outputOffset,
      ]).toEqual([0.9, 5, 50, 300].map((value) => expect.closeTo(value, 1.5)));
    },
  );

  test("a record that begins in motion is followed from its initial state", () => {
    const [input, y] = [plus(u, 5).slice(100), plus(ringing(u, 8), white(4, 300, 0.05), 70).slice(100)];
    const model = identify(input, y, auto);
    const followed = model.simulateFrom(model.initialState, input);
    expect([model.order, model.delay, model.status]).toEqual([9, 8, "converged"]);
    expect(gap(followed, y) / Math.sqrt(200)).toBeLessThan(0.06);
    expect(model.fit).toBeCloseTo(fitOf(y, followed), 8);
    expect(model.residual).toBeCloseTo(gap(model.simulate(input), y), 8);
    expect(gap(model.simulate(input).slice(100), y.slice(100)) / 10).toBeLessThan(0.06);
    expect(() => model.simulateFrom([1], input)).toThrow(/state: .*9 states/);
    expect(identify(input, y, { ...auto, removeOffset: false })).toMatchObject({
      inputOffset: 0,
      outputOffset: 0,
    });
  });

  test("an integrator is found with the input at which it balances", () => {
    const y = plus(plant([1], [1], 1, u), white(5, 300, 0.02), 30);
    const model = identify(plus(u, 5), y, auto);
    expect([model.order, model.poles[0].real, model.inputOffset]).toEqual([
      1,
      expect.closeTo(1, 3),
      expect.closeTo(5, 2),
    ]);
    expect(model.residual / Math.sqrt(300)).toBeLessThan(0.025);
    expect(model.notes).toEqual([expect.stringMatching(/integrator/)]);
  });

  test("a plant that grows is unstable, unless that is refused", () => {
    const y = plus(plant([1.01], [1], 1, u), white(6, 300, 0.05));
    expect(identify(u, y, auto)).toMatchObject({
      stable: false,
      poles: [{ real: expect.closeTo(1.01, 4) }],
      notes: [expect.stringMatching(/unstable/)],
    });
    expect(identify(u, y, { ...auto, stable: true }).stable).toBe(true);
  });

  test.each([1, 2, 3, 4])("drifting noise is not taken for modes (record %d)", (seed) => {
    const levels = white(10 + seed, 50);
    const input = series(1000, (t) => levels[Math.floor(t / 20)]);
    const clean = plant([0.8], [0.2], 1, input);
    const y = plus(clean, plant([0.99], [0.03], 0, white(20 + seed, 500)).concat(series(500, () => 0)));
    const model = identify(input.slice(0, 500), y.slice(0, 500), auto);
    expect(model.order).toBe(1);
    expect([model.poles[0].real, sum(model.impulseResponse)]).toEqual([
      expect.closeTo(0.8, 1),
      expect.closeTo(1, 0.7),
    ]);
  });

  test("the held-out fit is that of fresh data, and is none for noise", () => {
    const [input, noise] = [white(7, 2000), white(8, 2000, 2)];
    const y = plus(ringing(input), noise);
    const model = identify(input.slice(0, 1000), y.slice(0, 1000), auto);
    const overfitted = identify(input.slice(0, 60), y.slice(0, 60), { order: 8 });
    // Spare states beat the true plant on the fitted samples, and must lose most of that on held-out ones.
    const truth = fitOf(y.slice(0, 60), ringing(input));
    expect(overfitted.heldOutFit).toBeLessThan((overfitted.fit + truth) / 2);
    expect(
      Math.abs((model.heldOutFit as number) - fitOf(y.slice(1000), model.simulate(input).slice(1000))),
    ).toBeLessThan(5);
    expect(identify(u, noise.slice(0, 300), auto)).toMatchObject({
      order: 0,
      notes: [expect.stringMatching(/poorly predicted/)],
    });
  });

  test("a pulse, a dozen samples and extreme units each give the pole", () => {
    const pulse = series(60, (t) => +(t === 0));
    for (const [input, factor, offset] of [
      [pulse, 1, 4],
      [u.slice(0, 12), 1, 0],
      [u, 1e160, 0],
      [u, 1, 1e9],
    ] as const) {
      const y = plus(plant([0.6], [1], 1, input), white(9, input.length, 0.003), offset).map(
        (x) => factor * x,
      );
      const { poles, status, impulseResponse } = identify(input, y, auto);
      expect([status, poles.length, poles[0].real, impulseResponse[1] / factor]).toEqual([
        "converged",
        1,
        expect.closeTo(0.6, 1.5),
        expect.closeTo(1, 1.5),
      ]);
    }
  });

  test("order fixes the states, and spends them on a dead time where that pays", () => {
    const y = plus(ringing(u, 4), white(10, 300, 0.05));
    const models = [0, 2, 5, 7].map((order) => identify(u, y, { order }));
    expect(models.map(({ stateSpace, poles }) => [stateSpace.A.length, poles.length])).toEqual(
      [0, 2, 5, 7].map((order) => [order, order]),
    );
    expect(models[2].delay).toBe(4);
    expect(models[2].residual / Math.sqrt(300)).toBeLessThan(0.055);
    expect(identify(u, y, { order: 2, epsilon: 1 })).toMatchObject({
      status: "stopped",
      reason: expect.stringMatching(/within epsilon/),
    });
    expect(() => identify(u, y, { order: 200 })).toThrow(/order: is 200, but 300 samples/);
  });

  test("a run cut short says so, and still has its order", () => {
    const y = plus(ringing(u), white(11, 300, 0.05));
    const limits = {
      "max-iterations": { maxIterations: 2 },
      "time-limit": { timeLimit: 0 },
      stopped: { onIteration: ({ x }) => x.length !== 40 },
    };
    for (const [status, limit] of Object.entries(limits)) {
      expect(identify(u, y, { ...auto, ...limit }).status).toBe(status);
      const model = identify(u, y, { order: 3, ...limit });
      expect([model.status, model.order, model.heldOutFit]).toEqual([status, 3, undefined]);
    }
  });
});

describe("the paper's problem", () => {
  test("tells when the simulation parts from the truncated response", () => {
    const y = plus(plant([0.3], [1], 25, u), white(12, 300, 0.02));
    const parted = identify(u, y, { epsilon: 0.4 });
    expect(parted.simulationResidual).toBeGreaterThan(10 * parted.residual);
    expect(parted.simulationResidual / gap(parted.simulate(u), y)).toBeCloseTo(1, 10);
    expect(parted.notes).toEqual([expect.stringMatching(/simulation's residual/)]);
    expect(identify(u, plus(plant([0.3], [1], 1, u), white(12, 300, 0.02)), { epsilon: 0.4 }).notes).toEqual(
      [],
    );
  });

  test("names length where that keeps ε out of reach, and only there", () => {
    const noise = white(13, 300, 0.02);
    const slow = () => identify(u, plus(plant([0.97], [1], 1, u), noise), { epsilon: 0.4 });
    expect(slow).toThrow(InfeasibleError);
    expect(slow).toThrow(/raise length/);
    expect(() => identify(u, plus(plant([0.3], [1], 1, u), noise), { epsilon: 0.1 })).toThrow(
      /reached is [\d.]+$/,
    );
    expect(() => identify(u, plus(plant([0.3], [1], 1, u), noise))).toThrow(
      /set the option epsilon to "auto"$/,
    );
  });
});

describe("several channels", () => {
  const [a, b] = [u, white(14, 300)];
  const outputsOf = (first: number[], second: number[]) => {
    const [slow, fast] = [
      plant([0.9], [1], 1, plus(first, second)),
      ringing(
        plus(
          first,
          second.map((x) => -2 * x),
        ),
      ),
    ];
    return [
      plus(slow, fast),
      plus(
        slow,
        fast.map((x) => 3 * x),
      ),
    ];
  };
  const [U, Y] = [rows(a, b), rows(...outputsOf(a, b))];
  const exact = identifyChannels(nameColumns(U, ["a", "b"]), nameColumns(Y, ["y", "z"]));

  test("exact data give the shared states, and the outputs for any input", () => {
    expect([exact.order, exact.status, exact.poles[0].real]).toEqual([
      3,
      "converged",
      expect.closeTo(0.9, 8),
    ]);
    const fresh = [white(15, 50), white(16, 50)];
    expect(
      gap(exact.simulate(rows(...fresh)).data, rows(...outputsOf(fresh[0], fresh[1])).flat()),
    ).toBeLessThan(1e-7);
    expect(gap(exact.impulseResponses[1][0].slice(0, 3), outputsOf([1, 0, 0], [0, 0, 0])[1])).toBeLessThan(
      1e-8,
    );
    expect(() => exact.simulate(a)).toThrow(/U: is 300 × 1.* 2 inputs/);
  });

  test("a model saves as a kind of its own, and a single channel as before", () => {
    const text = stringifyModel(exact);
    expect(JSON.parse(text)).toMatchObject({
      version: 3,
      kind: "multichannel-system",
      names: { features: ["a", "b"], targets: ["y", "z"] },
    });
    const loaded = parseMultichannel(text);
    expect(loaded.simulate({ shape: [300, 2], columns: ["b", "a"], values: rows(b, a) })).toEqual(
      exact.simulate(U),
    );
    expect(stringifyModel(parseModel(text))).toBe(text);
    expect(() => parseModel(text.replace('"outputOffsets": [0,0]', '"outputOffsets": [0]'))).toThrow(
      /"stateSpace.C"/,
    );
    const single = stringifyModel(identify(a, ringing(a), auto));
    expect(JSON.parse(single)).toMatchObject({ version: 1, kind: "system" });
    expect(() => parseMultichannel(single)).toThrow(/is a system model/);
  });

  test("units and offsets do not matter, and identify takes matrices too", () => {
    const inputs = U.map(([first, second]) => [1e6 * first + 5e7, 1e-6 * second]);
    const noises = [white(17, 300, 0.1), white(18, 300, 0.1)];
    const outputs = Y.map(([y, z], t) => [1e-5 * (y + noises[0][t]) + 3, 1e8 * (z + noises[1][t])]);
    const model = identify(inputs, outputs, auto);
    const simulated = model.simulate(inputs) as unknown as DenseMatrix;
    expect([model.order, simulated instanceof DenseMatrix]).toEqual([3, true]);
    for (const o of [0, 1])
      expect(
        fitOf(
          outputs.map((row) => row[o]),
          simulated.column(o),
        ),
      ).toBeGreaterThan(98);
  });

  test("each pair has its own dead time", () => {
    const lag = (delay: number, input: number[]) => plant([0.7], [1], delay, input);
    const outputs = [
      plus(lag(2, a), lag(4, b), white(19, 300, 0.02)),
      plus(lag(8, a), lag(1, b), white(20, 300, 0.02)),
    ];
    const model = identifyChannels(U, rows(...outputs));
    expect(model.delays).toEqual([
      [2, 4],
      [8, 1],
    ]);
    expect(model.residual / Math.sqrt(600)).toBeLessThan(0.022);
  });

  test("constant and repeated inputs get no effect, and a note", () => {
    const inputs = rows(
      a,
      a.map((x) => Number((1.8 * x + 32).toFixed(5))),
      a.map(() => 4),
    );
    const model = identifyChannels(inputs, plus(ringing(a), white(21, 300, 0.05)));
    expect(model.notes).toEqual([
      expect.stringMatching(/column 2 is a combination/),
      expect.stringMatching(/column 3 is constant/),
    ]);
    expect(model.impulseResponses[0].map((h) => h[1])).toEqual([expect.closeTo(1, 1), 0, 0]);
  });

  test("an order or a bound may be given", () => {
    expect(identifyChannels(U, Y, { order: 1 }).stateSpace.B).toHaveLength(1);
    const loose = identifyChannels(U, Y, { epsilon: 0.5 * Math.hypot(...Y.flat()) });
    expect([loose.status, loose.order < 3, loose.residual <= loose.epsilon]).toEqual([
      "converged",
      true,
      true,
    ]);
  });

  test("errors name their cause", () => {
    expect(() => identify(U.with(7, [1, Number.NaN]), Y)).toThrow(/u: the entry at row 7, column 1 is NaN/);
    expect(() => identify([a, b], Y)).toThrow(/u: is 2 × 300, but must have a row for each sample/);
    expect(() => identify(U, Y.slice(1))).toThrow(/y: has length 299/);
    expect(() => identify(U.slice(0, 5), Y.slice(0, 5))).toThrow(/at least 8/);
    expect(() =>
      identify(
        U.map(() => [0, 0]),
        Y,
      ),
    ).toThrow(/u: is all zero/);
    expect(() => identify(U, Y, { p: 1 })).toThrow(/p: .*one input and one output/);
  });
});

const daisy = (name: string) => new URL(`../../../shared/data/daisy/${name}.dat`, import.meta.url);

// The last figure is the better of ARX and N4SID.
test.skipIf(!existsSync(daisy("dryer"))).each([
  ["dryer", [0], [1], 85.9],
  ["robot_arm", [0], [1], 92.4],
  ["heating_system", [1], [2], 71.4],
  ["winding", [0, 1, 2, 3, 4], [5, 6], 55.7],
])(
  "DaISy's %s: the second half is simulated about as well as by the peers (needs the records)",
  (name, inputs, outputs, peers) => {
    const table = readFileSync(daisy(name), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number));
    const [U, Y] = [inputs, outputs].map((columns) => table.map((row) => columns.map((j) => row[j])));
    const half = table.length >> 1;
    const model = identifyChannels(U.slice(0, half), Y.slice(0, half));
    const simulated = model.simulate(U);
    const fits = outputs.map((_, o) =>
      fitOf(
        Y.slice(half).map((row) => row[o]),
        simulated.column(o).slice(half),
      ),
    );
    expect([model.status, model.stable]).toEqual(["converged", true]);
    expect(sum(fits) / fits.length).toBeGreaterThan(peers - 3);
  },
  120_000,
);
