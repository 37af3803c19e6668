/** Near the solution of a linear programme a splitting spirals, and closes in slowly. The mean of a few turns is near the centre. */
import { combine, type Vector } from "../../linalg/vector.js";
import type { ImageSplitting } from "./splitting.js";

export class RunningAverage {
  private state: Vector[] = [];
  count = 0;

  constructor(private readonly splitting: ImageSplitting) {}

  add(): void {
    const state = this.splitting.state();
    const share = 1 / ++this.count;
    if (this.count === 1) this.state = state;
    else for (const [k, mean] of this.state.entries()) combine(1 - share, mean, share, state[k], mean);
  }

  /** Moves the splitting to the mean, unless `isBetter` then says no. The next mean starts afresh. */
  restart(isBetter: () => boolean): void {
    const latest = this.splitting.state();
    this.splitting.resume(this.state);
    if (!isBetter()) this.splitting.resume(latest);
    this.count = 0;
  }
}
