import { Random } from "../../lib/src/index.js";

export const times = (count, entry) => Array.from({ length: count }, (_, i) => entry(i));

const EFFECTS = { north: 0, south: 4, west: -2 };

/** price = 10 + 2·area − 3·age + the region's effect, with noise; `colour` and `luck` play no part. */
export function houses(rows = 150, noise = 0.3, seed = 1) {
  const random = new Random(seed);
  return times(rows, (i) => {
    const [area, age, region] = [
      50 + 2 * random.normal(),
      random.normal(),
      ["north", "north", "south", "west"][i % 4],
    ];
    const colour = ["red", "blue", "green"][random.integer(0, 2)];
    return {
      area,
      luck: random.normal(),
      region,
      colour,
      age,
      price: 10 + 2 * area - 3 * age + EFFECTS[region] + noise * random.normal(),
    };
  });
}

/** Each class is a cloud about its own point in the plane of `u` and `v`. */
export function clouds(rows, classes, spread, seed = 1) {
  const random = new Random(seed);
  return times(rows, (i) => {
    const angle = (2 * Math.PI * (i % classes)) / classes + 0.7;
    const [u, v] = [Math.cos(angle), Math.sin(angle)].map((centre) => centre + spread * random.normal());
    return {
      a: random.normal(),
      u,
      b: random.normal(),
      v: 1000 * v,
      c: random.normal(),
      kind: `k${i % classes}`,
    };
  });
}
