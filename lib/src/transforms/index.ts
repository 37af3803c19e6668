export { dct, partialDct } from "./dct.js";
