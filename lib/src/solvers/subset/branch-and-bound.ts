/** Leaps and bounds, after Furnival and Wilson (1974): no subset fits better than a set that holds it. */
import type { Budget } from "../../core/driver.js";
import { Node } from "./node.js";
import { Ordering } from "./ordering.js";
import { TIE } from "./quadratic.js";
import { Tableau } from "./tableau.js";

/** The nodes of one proof may take this many entries (512 MiB). */
const MOST_ENTRIES = 2 ** 26;
/** A node is sorted, for bounds, if it has more subsets than this times the cube of its size. */
const WORTH_SORTING = 0.25;
/** Work between two looks at the clock. */
const POLL_WORK = 1e6;
/** The share of the time after which a proof is given up, to spend the rest on raising the bound. */
const PROOF_SHARE = 0.85;
/** The bound is raised in steps of this share of its first gap. */
const RISE = 0.05;
/** A proof with a limit on work is given up if its first branch at a depth past the first takes half of that for each level more, down to the second share. */
const [SHALLOW, LEAST_SHARE] = [2, 1 / 16];

export function subsetCount(groups: number, size: number): number {
  let count = 1;
  for (let k = 0; k < size; k++) count *= (groups - k) / (k + 1);
  return count;
}

export const fitsInMemory = (unknowns: number, depth: number): boolean =>
  (depth + 3) * unknowns ** 2 <= MOST_ENTRIES;

class Tree {
  best: { value: number; groups: readonly number[] };
  work = 0;
  /** The least depth at which a branch has been finished. */
  finishedDepth = Infinity;
  private readonly root: Node;
  private readonly nodes: Node[] = [];
  private readonly ordering: Ordering;
  private readonly path: number[];
  private target = Infinity;
  private nextPoll = 0;
  private goesOn = (): boolean => true;

  constructor(
    private readonly fixed: Tableau,
    found: Tableau,
  ) {
    this.best = { value: found.value, groups: found.chosen };
    this.root = Node.beside(fixed);
    this.ordering = new Ordering(this.root.size);
    this.path = [...fixed.chosen];
  }

  private get limit(): number {
    return Math.min(this.target, this.best.value * (1 - 1e-10) - TIE * this.fixed.quadratic.base);
  }

  private node(index: number): Node {
    this.nodes[index] ??= new Node(this.root.size);
    return this.nodes[index];
  }

  /** Its value is worked out afresh, as the tree's may be rounding between nearly dependent columns. */
  private offer(last: readonly number[]): void {
    const groups = [...this.path, ...last];
    const fresh = Tableau.of(this.fixed.quadratic, groups);
    fresh.discard();
    if (fresh.value < this.best.value) this.best = { value: fresh.value, groups };
  }

  private finish(node: Node, wanted: number): void {
    this.work += node.size ** 2 + 30;
    if (wanted === 2) {
      const pair = node.bestPair(this.limit);
      if (pair) this.offer(pair.map((place) => node.groups[place]));
    } else
      for (let c = 0; c < node.count; c++)
        if (node.value - node.gain(c) < this.limit) this.offer([node.groups[c]]);
  }

  /** Looks at every way to choose `wanted` more groups. False if it was stopped. */
  private visit(given: Node, wanted: number): boolean {
    if (wanted === 1 || (wanted === 2 && given.size === given.count)) {
      this.finish(given, wanted);
      return true;
    }
    if (this.work > this.nextPoll) {
      if (!this.goesOn()) return false;
      this.nextPoll = this.work + POLL_WORK;
    }
    if (given.size === given.count && given.value - given.mostGain(wanted) >= this.limit) return true;
    const isSorted = subsetCount(given.count, wanted) > WORTH_SORTING * given.size ** 3;
    const node = isSorted ? this.node(2 * wanted) : given;
    if (isSorted) {
      this.ordering.sort(given, node);
      this.work += given.size ** 3 / 3 + 1000;
    }
    const child = this.node(2 * wanted - 1);
    for (let place = node.count - 1; place >= wanted - 1; place--) {
      if (isSorted && node.bounds[place] >= this.limit) break;
      child.choose(node, place);
      this.path.push(node.groups[place]);
      const isDone = this.visit(child, wanted - 1);
      this.path.pop();
      if (!isDone) return false;
      this.finishedDepth = Math.min(this.finishedDepth, this.path.length - this.fixed.chosen.length);
    }
    return true;
  }

  /** Finds the best subset if it is below `target`. False if it was stopped. */
  search(wanted: number, target: number, goesOn: () => boolean): boolean {
    [this.target, this.goesOn, this.nextPoll] = [target, goesOn, this.work];
    return this.visit(this.root, Math.min(wanted, this.root.count));
  }

  /** The value with every group. */
  floor(): number {
    const [node, sorted] = [this.root, this.node(0)];
    this.ordering.sort(node, sorted);
    return Math.max(0, sorted.bounds[node.count - 1] ?? node.value);
  }
}

/**
 * Proves `found` the best way to add `wanted` groups to `fixed`, or finds a better one.
 * If the time is about to run out, it proves as high a bound as it can instead.
 */
export function branchAndBound(
  fixed: Tableau,
  found: Tableau,
  wanted: number,
  budget: Budget,
  workLimit: number,
): { groups: readonly number[]; optimal: boolean; lowerBound: number } {
  const tree = new Tree(fixed, found);
  const x = found.solution();
  const share = (): number => Math.min(1, Math.max(LEAST_SHARE, 2 ** (SHALLOW + 1 - tree.finishedDepth)));
  const goesOn = (): boolean => tree.work < share() * workLimit && budget.spend({ x, residual: 1 });
  const spare = (1 - PROOF_SHARE) * budget.secondsLeft();
  const hasTime = (): boolean => spare === Infinity || budget.secondsLeft() > spare;
  let optimal = tree.search(wanted, Infinity, () => goesOn() && hasTime());
  // The floor takes a factorisation of all the columns, which a proof for a few of many has no time for.
  let lowerBound =
    optimal || fixed.quadratic.size ** 3 > 3 * Math.max(tree.work, POLL_WORK) ? 0 : tree.floor();
  const step = RISE * (tree.best.value - lowerBound);
  while (!optimal && tree.search(wanted, lowerBound + step, goesOn)) {
    lowerBound += step;
    optimal = lowerBound >= tree.best.value;
  }
  return { groups: tree.best.groups, optimal, lowerBound: optimal ? tree.best.value : lowerBound };
}
