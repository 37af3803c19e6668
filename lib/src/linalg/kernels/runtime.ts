import { LimitError } from "../../core/errors.js";
import { WASM_BASE64 } from "./wasm.generated.js";

export type KernelMode = "simd" | "plain";

const PAGE_DOUBLES = 8192;
/** Pages that are never touched cost no memory, so the sizes are generous: 16 MiB, up to 4 GiB. */
const FIRST_PAGES = 256;
const MOST_PAGES = 65536;

/** What a kernel may call back. It is set around each call that needs it. */
export const callbacks: { shrink?: (size: number, weight: number) => number } = {};
export const ownShrink = (size: number, weight: number): number => callbacks.shrink?.(size, weight) ?? NaN;
const imports = { power: Math.pow, ownShrink };

/** One memory and the kernels that work on it. Addresses count doubles, not bytes. */
export class Runtime {
  /** The whole memory. Growing it replaces this view, so never keep it across `ensure`. */
  heap: Float64Array = new Float64Array(0);
  /** The WebAssembly exports, replaced with the memory; absent where WebAssembly is off or cannot start. */
  simd: WebAssembly.Exports | undefined;
  private readonly module: WebAssembly.Module | undefined;
  private used = 0;

  constructor(mode: KernelMode) {
    if (mode === "plain") return;
    try {
      this.module = new WebAssembly.Module(
        Uint8Array.from(atob(WASM_BASE64), (letter) => letter.charCodeAt(0)),
      );
      this.heap = this.instantiate(this.module, FIRST_PAGES);
    } catch {
      // No WebAssembly, no SIMD, or no address space for a memory: the plain twins serve.
      this.module = undefined;
    }
  }

  /**
   * A new instance stands in for `memory.grow`, which detaches a buffer. Once any buffer has been detached,
   * V8 checks every typed array access in the process, and our loops and the caller's take half as long again.
   */
  private instantiate(module: WebAssembly.Module, pages: number): Float64Array {
    const memory = new WebAssembly.Memory({ initial: pages });
    this.simd = new WebAssembly.Instance(module, { env: { memory }, imports }).exports;
    return new Float64Array(memory.buffer);
  }

  ensure(length: number): void {
    if (length > this.heap.length) this.enlarge(length);
    if (length > this.used) this.used = length;
  }

  private enlarge(length: number): void {
    try {
      const pages = Math.ceil(length / PAGE_DOUBLES);
      const larger = this.module
        ? this.instantiate(this.module, Math.max(pages, Math.min(MOST_PAGES, 4 * pages)))
        : new Float64Array(Math.ceil(1.25 * length));
      larger.set(this.heap.subarray(0, this.used));
      this.heap = larger;
    } catch {
      const megabytes = Math.ceil(length / 2 ** 17);
      throw new LimitError(
        "matrix",
        `needs ${megabytes} MiB of kernel memory; the limit is 4096 MiB, or what is free`,
      );
    }
  }
}
