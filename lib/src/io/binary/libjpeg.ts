import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { FileError } from "../file-error.js";
import { loadLibrary } from "../library.js";
import { damaged, latin1 } from "./bytes.js";
import type { CheckedJpeg } from "./jpeg-segments.js";

/** libjpeg-turbo, as in Pillow and browsers. jpeg-js does not interpolate chroma, and pads some cut files. */
const PACKAGE = "@cornerstonejs/codec-libjpeg-turbo-8bit";
/** libjpeg's static data, with its last message, lies within this many bytes. */
const STATIC_BYTES = 2 ** 20;
const USUAL_SAMPLING = /^(\dx\d|(1x[124]|2x[12]|4x1), 1x1, 1x1)$/;

interface Decoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getDecodedBuffer(): Uint8ClampedArray;
}

/** Emscripten adds the exports to the object that holds its options. */
interface Codec {
  instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): object;
  JPEGDecoder?: new () => Decoder;
}

export interface JpegPixels {
  /** Grey, or red, green and blue, pixel by pixel. The decoder's next call overwrites them. */
  readonly samples: Uint8Array;
  readonly warnings: string[];
}

let compiled: WebAssembly.Module | undefined;

function start(): { decoder: Decoder; memory: WebAssembly.Memory } {
  compiled ??= new WebAssembly.Module(
    readFileSync(createRequire(import.meta.url).resolve(`${PACKAGE}/decodewasm`)),
  );
  const module = compiled;
  let memory: WebAssembly.Memory | undefined;
  const codec: Codec = {
    // Instantiated here, the codec is ready without a promise.
    instantiateWasm(imports, receive) {
      const instance = new WebAssembly.Instance(module, imports);
      memory = Object.values(instance.exports).find((value) => value instanceof WebAssembly.Memory);
      receive(instance);
      return instance.exports;
    },
  };
  loadLibrary<(codec: Codec) => void>(`${PACKAGE}/decodewasmjs`)(codec);
  if (!codec.JPEGDecoder || !memory) throw new Error(`${PACKAGE} did not start`);
  return { decoder: new codec.JPEGDecoder(), memory };
}

/** The codec throws a bare address at every fault. Only libjpeg's message tells the harmless one apart. */
function hasOnlySpareBytes(memory: WebAssembly.Memory): boolean {
  return /\d extraneous bytes before marker 0xd9/.test(
    latin1(new Uint8Array(memory.buffer), 0, STATIC_BYTES),
  );
}

/** A decoder with memory of its own, which is freed with it. */
export function jpegDecoder(path: string): (jpeg: CheckedJpeg) => JpegPixels {
  let codec: ReturnType<typeof start> | undefined;
  return ({ essentials, width, height, components, sampling, isComplete }) => {
    codec ??= start();
    const { decoder, memory } = codec;
    const warnings = isComplete ? [] : ["its progressive scans end early, so fine detail is missing"];
    decoder.getEncodedBuffer(essentials.length).set(essentials);
    try {
      decoder.decode();
    } catch {
      codec = undefined;
      if (!hasOnlySpareBytes(memory)) {
        if (USUAL_SAMPLING.test(sampling)) throw damaged(path, "its JPEG data does not decode");
        throw new FileError(path, `is a JPEG with the unusual sampling ${sampling}; save it again`);
      }
      warnings.push("its JPEG data is longer than its pixels need, which is padding or else damage");
    }
    const { buffer, byteOffset, length } = decoder.getDecodedBuffer();
    if (length !== width * height * components)
      throw damaged(path, "its JPEG data does not match its header");
    return { samples: new Uint8Array(buffer, byteOffset, length), warnings };
  };
}
