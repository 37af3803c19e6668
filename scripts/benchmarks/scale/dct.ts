import { Random, transforms } from "quasinorm";
import { reportRecovery } from "../recovery.js";

const size = 2 ** 20;
const random = new Random(1);
reportRecovery("partial DCT, 2¹⁸ × 2²⁰", transforms.partialDct(size, random.sample(size, size / 4)), {
  nonzeros: size / 64,
  noise: 0.005,
  lambda: 0.003,
  random,
});
