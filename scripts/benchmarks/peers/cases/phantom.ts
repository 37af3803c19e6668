import { type DenseMatrix, reconstruct, transforms } from "quasinorm";
import { type Prepare, serve } from "../ours.js";

const lines: Prepare = ({ matrix, vector }) => {
  const mask = matrix("mask") as DenseMatrix;
  return () => ({
    image: reconstruct(transforms.partialFourier(mask), vector("b"), { rows: mask.rows }).image,
  });
};

await serve({ lines });
