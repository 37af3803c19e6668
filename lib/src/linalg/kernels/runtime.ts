import { LimitError } from "../../core/errors.js";
import { WASM_BASE64 } from "./wasm.generated.js";

export type KernelMode = "simd" | "plain";

const PAGE_DOUBLES = 8192;

/** One memory and the kernels that work on it. Addresses count doubles, not bytes. */
export class Runtime {
  /** The whole memory. Growing it replaces this view, so never keep it across `ensure`. */
  heap: Float64Array = new Float64Array(0);
  /** The WebAssembly exports; absent where WebAssembly is off or cannot start. */
  readonly simd: WebAssembly.Exports | undefined;
  private readonly memory: WebAssembly.Memory | undefined;

  constructor(mode: KernelMode) {
    if (mode === "plain") return;
    try {
      const bytes = Uint8Array.from(atob(WASM_BASE64), (character) => character.charCodeAt(0));
      this.simd = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
      this.memory = this.simd.memory as WebAssembly.Memory;
    } catch {
      // No WebAssembly, no SIMD, or no address space for a memory: the plain twins serve.
    }
  }

  ensure(length: number): void {
    if (length <= this.heap.length) return;
    try {
      if (this.memory) {
        this.memory.grow(Math.ceil((length - this.memory.buffer.byteLength / 8) / PAGE_DOUBLES) + 16);
        this.heap = new Float64Array(this.memory.buffer);
      } else {
        const larger = new Float64Array(Math.ceil(1.25 * length));
        larger.set(this.heap);
        this.heap = larger;
      }
    } catch {
      const megabytes = Math.ceil(length / 2 ** 17);
      throw new LimitError(
        "matrix",
        `needs ${megabytes} MiB of kernel memory; the limit is 4096 MiB, or what is free`,
      );
    }
  }
}
