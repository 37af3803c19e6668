import { damaged, take, viewOf } from "./bytes.js";
import { decodeNumbers, type NumberType, sizeOf } from "./numbers.js";

const NUMBER_TYPES: Record<number, NumberType | undefined> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};
export const UINT8 = 2;
export const MATRIX = 14;
export const COMPRESSED = 15;

export interface Element {
  readonly type: number;
  readonly data: Uint8Array;
}

/** Walks the tagged data elements that a MAT-file, and each matrix in it, is made of. */
export class Elements {
  constructor(
    private readonly bytes: Uint8Array,
    private readonly littleEndian: boolean,
    private readonly path: string,
    public at: number,
  ) {}

  /** The type and the length that the next tag declares, and how long the tag is. */
  tag(): { type: number; length: number; tagLength: number } {
    const view = viewOf(take(this.bytes, this.at, 8, "a tag", this.path));
    const first = view.getUint32(0, this.littleEndian);
    // Up to four bytes of data may share eight with their tag.
    if (first >>> 16 > 4) throw damaged(this.path, "a tag has no known type");
    if (first >>> 16) return { type: first & 0xffff, length: first >>> 16, tagLength: 4 };
    return { type: first, length: view.getUint32(4, this.littleEndian), tagLength: 8 };
  }

  next(): Element {
    const { type, length, tagLength } = this.tag();
    const data = take(this.bytes, this.at + tagLength, length, "a data element", this.path);
    this.at += type === COMPRESSED ? tagLength + length : 8 * Math.ceil((tagLength + length) / 8);
    return { type, data };
  }

  /** The parts of the next element, which must be a matrix, from a position on. */
  enter(at = 0): Elements {
    const { type, data } = this.next();
    if (type !== MATRIX) throw damaged(this.path, `an element of type ${type} stands where a field belongs`);
    return new Elements(data, this.littleEndian, this.path, at);
  }

  isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  private numberType({ type }: Element): NumberType {
    const found = NUMBER_TYPES[type];
    if (!found) throw damaged(this.path, `an element of type ${type} stands where numbers belong`);
    return found;
  }

  count(element: Element): number {
    return element.data.length / sizeOf(this.numberType(element));
  }

  /** An element's numbers, of which there must be from `least` to `most`. */
  numbers(element: Element, least: number, most = least): Float64Array {
    const count = this.count(element);
    if (count < least || count > most) {
      const expected = least === most ? least : `${least} to ${most}`;
      throw damaged(this.path, `an element holds ${count} numbers where ${expected} belong`);
    }
    return decodeNumbers(element.data, this.numberType(element), this.littleEndian, this.path);
  }
}
