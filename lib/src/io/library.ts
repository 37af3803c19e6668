import { createRequire } from "node:module";

/** Loads a CommonJS package at its first use, so that a program pays only for the formats that it reads. */
export const loadLibrary = <Library>(name: string): Library => createRequire(import.meta.url)(name);
