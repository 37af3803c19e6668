import type { Budget } from "../../core/driver.js";

/** What a solve polls: the call's budget, or a search's smaller allowance within it. */
export type Limit = Pick<Budget, "remains">;
