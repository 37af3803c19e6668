import type { Binding } from "./compiler.js";

/** Hands a cell's bindings over to the session's variables, statement by statement. */
export class Handover {
  private accessors: Record<string, PropertyDescriptor> = {};
  private readonly replaced = new Map<Binding, PropertyDescriptor | undefined>();

  constructor(
    private readonly variables: object,
    private readonly bindings: readonly Binding[],
  ) {}

  declare(accessors: object): void {
    this.accessors = Object.getOwnPropertyDescriptors(accessors);
  }

  /** Publishes what the statements before `position` declare, and every function, since those are hoisted. */
  reach(position: number): void {
    for (const binding of this.bindings) {
      const { name, end, kind } = binding;
      if (this.replaced.has(binding) || (end > position && kind !== "function")) continue;
      this.replaced.set(binding, Object.getOwnPropertyDescriptor(this.variables, name));
      // A variable stays the cell's own, so that its closures and later cells see the same value.
      const { get, set } = this.accessors[name];
      const property = kind === "variable" ? { get, set } : { value: get?.(), writable: true };
      Object.defineProperty(this.variables, name, { ...property, configurable: true, enumerable: true });
    }
  }

  /** Gives their earlier values back to the names that are declared after `position`. */
  undoAfter(position: number): void {
    for (const [{ name, end }, earlier] of this.replaced) {
      if (end <= position) continue;
      if (earlier) Object.defineProperty(this.variables, name, earlier);
      else Reflect.deleteProperty(this.variables, name);
    }
  }
}
