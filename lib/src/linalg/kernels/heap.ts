/**
 * The kernels' memory, with nothing to free. A call goes: `open` the blocks it needs, `stage` or `reserve`
 * its temporaries, run kernels on those addresses, `fetch` the results. Addresses last until the next `open`.
 *
 * Finalizers do not run inside a synchronous loop, so blocks are not freed but paged out: when the
 * resident ones outgrow their budget they all move to ordinary arrays, and the dead ones get collected.
 */
import { type KernelMode, Runtime } from "./runtime.js";

/** Doubles that may stay resident beyond those in use. More spare page-outs, and hold dead blocks longer. */
const BASE_BUDGET = 2 ** 20;
/** Keeps blocks on cache lines, and bounds how many tiny ones can pile up. */
const BLOCK_ALIGNMENT = 64;
const SHORT_COPY = 128;

/** Doubles that stay in kernel memory between calls. */
export class Block {
  /** Valid after `open`. */
  address = -1;
  pagedOut = false;
  discarded = false;

  /**
   * @param saved The contents, or a function that writes them; zeros if left out. It is read, never written.
   * @param constant Kernels will not write to the block, so paging out need not copy it.
   */
  constructor(
    readonly length: number,
    public saved?: Float64Array | ((memory: Float64Array, address: number) => void),
    readonly constant: boolean = false,
  ) {}

  /** Says that the contents will not be read again, which spares copying them out and lets the room be reused. Optional. */
  discard(): void {
    this.discarded = true;
    for (let last = resident.at(-1); last?.discarded; last = resident.at(-1)) {
      blocksEnd = last.address;
      last.address = -1;
      resident.pop();
    }
  }
}

let runtime: Runtime | undefined;
const resident: Block[] = [];
let blocksEnd = 0;
let temporariesEnd = 0;
let budget = BASE_BUDGET;
/** The size of the blocks that came back since the last page-out, and so proved to be alive. */
let revived = 0;
let calls = 0;

function current(): Runtime {
  runtime ??= new Runtime("simd");
  return runtime;
}

function pageOutAll(): void {
  // One at a time, so that an interrupt between two leaves every block whole.
  for (let block = resident.at(-1); block; block = resident.at(-1)) {
    if (!block.constant && !block.discarded)
      block.saved = heap().slice(block.address, block.address + block.length);
    block.address = -1;
    block.pagedOut = true;
    resident.pop();
  }
  blocksEnd = 0;
}

function footprint(block: Block | undefined): number {
  return block ? (Math.floor(block.length / BLOCK_ALIGNMENT) + 1) * BLOCK_ALIGNMENT : 0;
}

function missing(block: Block | undefined): number {
  return block && block.address < 0 ? footprint(block) : 0;
}

function pageIn(block: Block | undefined): void {
  if (!block || block.address >= 0) return;
  const size = footprint(block);
  current().ensure(blocksEnd + size);
  if (typeof block.saved === "function") block.saved(heap(), blocksEnd);
  else if (block.saved) heap().set(block.saved, blocksEnd);
  else heap().fill(0, blocksEnd, blocksEnd + block.length);
  // Only now, so that an interrupt leaves no block half written.
  block.address = blocksEnd;
  if (!block.constant) block.saved = undefined;
  if (block.pagedOut) revived += size;
  blocksEnd += size;
  resident.push(block);
}

/** Starts a call: makes up to three blocks resident and drops the last call's temporaries. */
export function open(first?: Block, second?: Block, third?: Block): void {
  calls++;
  const needed = missing(first) + missing(second) + missing(third);
  if (needed > 0) {
    if (blocksEnd + needed > budget) {
      pageOutAll();
      budget = BASE_BUDGET + 1.5 * (footprint(first) + footprint(second) + footprint(third) + revived);
      revived = 0;
    }
    pageIn(first);
    pageIn(second);
    pageIn(third);
  }
  temporariesEnd = blocksEnd;
}

/** A new block of `length` doubles in place of `old`, with its first `rows` rows of `width` moved to another stride. */
export function enlarged(old: Block, length: number, [rows, width]: number[], [from, to]: number[]): Block {
  const block = new Block(length);
  open(old, block);
  for (let i = 0, at = old.address; i < rows; i++, at += from)
    heap().copyWithin(block.address + i * to, at, at + width);
  old.discard();
  return block;
}

/** The room to make for `wanted` columns. Doubling keeps the copies few, and wastes at most half. */
export function nextCapacity(capacity: number, wanted: number, most: number): number {
  return Math.min(most, Math.max(32, wanted, 2 * capacity));
}

/** Changes at every `open`, so it tells whether temporaries still hold. */
export function callCount(): number {
  return calls;
}

/** The whole memory. `open`, `reserve` and `stage` may replace it, so take it after them. */
export function heap(): Float64Array {
  return current().heap;
}

/** The address of `length` temporary doubles with arbitrary contents. */
export function reserve(length: number): number {
  const address = temporariesEnd;
  temporariesEnd += 8 * Math.ceil(length / 8);
  current().ensure(temporariesEnd);
  return address;
}

/** The address of a temporary copy of `values`. */
export function stage(values: Float64Array): number {
  const address = reserve(values.length);
  heap().set(values, address);
  return address;
}

/** The address of a temporary copy of `values`, packed as 32-bit integers. */
export function stageIndices(values: Int32Array): number {
  const address = reserve(values.length / 2);
  new Int32Array(heap().buffer, 8 * address, values.length).set(values);
  return address;
}

/** Copies the doubles at `address` into `out`. */
export function fetch(address: number, out: Float64Array, length: number = out.length): void {
  const memory = heap();
  if (length > SHORT_COPY) out.set(memory.subarray(address, address + length));
  else for (let i = 0; i < length; i++) out[i] = memory[address + i];
}

/**
 * A kernel: the WebAssembly export `name` (from lib/kernels), or else its plain twin.
 * The twin takes the memory first, then the same arguments.
 */
export function kernel<A extends number[], R>(
  name: string,
  twin: (heap: Float64Array, ...args: A) => R,
): (...args: A) => R {
  let boundTo: WebAssembly.Exports | undefined;
  let simd: ((...args: A) => R) | undefined;
  return (...args) => {
    if (boundTo !== current().simd) {
      boundTo = current().simd;
      simd = boundTo?.[name] as typeof simd;
      if (boundTo && !simd) throw new Error(`The WebAssembly module has no kernel "${name}"; rebuild it.`);
    }
    return simd ? simd(...args) : twin(heap(), ...args);
  };
}

/** Which kernels are running: `"plain"` where WebAssembly SIMD cannot start. */
export function kernelMode(): KernelMode {
  return current().simd ? "simd" : "plain";
}

/** Switches kernels, for comparing them. Existing matrices and sets stay valid. */
export function useKernels(mode: KernelMode): void {
  pageOutAll();
  runtime = new Runtime(mode);
}
