/** The passes over the examples in an ADMM step for a hinge-loss bound. Margins are target − residual; `n` is even. */
import { kernel } from "./heap.js";

/** out ← the sum and the number of the positive entries of 1 − width − margins + dual. */
export const hingeExcessKernel = kernel(
  "hingeExcess",
  (h, n: number, width: number, target: number, residual: number, dual: number, out: number): void => {
    h.fill(0, out, out + 2);
    for (let i = 0; i < n; i++) {
      const excess = 1 - width - (h[target + i] - h[residual + i]) + h[dual + i];
      if (excess <= 0) continue;
      h[out] += excess;
      h[out + 1]++;
    }
  },
);

/** Raises each of margins − dual toward 1 by at most `width`. The new dual is `scale` times that, and the target is their sum. */
export const hingeStepKernel = kernel(
  "hingeStep",
  (h, n: number, width: number, scale: number, target: number, residual: number, dual: number): void => {
    for (let i = 0; i < n; i++) {
      const margin = h[target + i] - h[residual + i];
      const raised = Math.min(width, Math.max(0, 1 - margin + h[dual + i]));
      h[residual + i] = raised - h[dual + i] + scale * raised;
      h[dual + i] = scale * raised;
      h[target + i] = margin + h[residual + i];
    }
  },
);
