import { type FrameLike, isFrame } from "quasinorm/linalg";

/** `T`, with a danfojs Series wherever it has a list of numbers, and a DataFrame wherever it has rows of them. */
export type WithFrames<T> = T extends { to2DArray(): unknown } | string | number | boolean | undefined
  ? T
  : T extends readonly (infer Entry)[]
    ? readonly WithFrames<Entry>[] | (Entry extends string ? never : FrameLike)
    : T extends ArrayLike<number>
      ? T | FrameLike
      : { readonly [Key in keyof T]: WithFrames<T[Key]> };

/** A copy of plain data in which each frame is its values. Later changes to the caller's arrays do not reach it. */
export function withoutFrames<T>(value: WithFrames<T>): T {
  const plain = (part: unknown): unknown => {
    if (isFrame(part)) return plain(part.columns.length === 1 ? part.values.flat() : part.values);
    if (Array.isArray(part)) return part.map((entry) => (entry === null ? Number.NaN : plain(entry)));
    if (ArrayBuffer.isView(part)) return (part as Float64Array).slice();
    if (typeof part !== "object" || part === null) return part;
    if ("to2DArray" in part && typeof part.to2DArray === "function") return part.to2DArray();
    if (Object.getPrototypeOf(part) !== Object.prototype) return part;
    return Object.fromEntries(Object.entries(part).map(([key, field]) => [key, plain(field)]));
  };
  return plain(value) as T;
}

/** One object for each row of a frame. A Series has one field. */
export function recordsOf({ columns, values }: FrameLike): Record<string, unknown>[] {
  return values.map((row) =>
    Object.fromEntries(columns.map((name, j) => [name, Array.isArray(row) ? row[j] : row])),
  );
}
