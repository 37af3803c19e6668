/** `reconstruct` at its defaults. The largest comes last, as the peak memory is the process's. */
import { loadPhoto } from "@quasinorm/kit";
import { DenseMatrix, reconstruct } from "quasinorm";
import { type ImageParameters, imageProblem, psnr, sheppLogan } from "quasinorm/experiments";
import { report, timed } from "../report.js";

const phantomFrom = (lines: number): ImageParameters => ({
  scene: sheppLogan(256),
  measurement: "lines",
  amount: lines,
});

/** Past its own 512², the photograph is repeated. */
function cameraAt(size: number): ImageParameters {
  const photo = loadPhoto("camera", { size: Math.min(size, 512) });
  const scene = DenseMatrix.from(size, size, (i, j) => photo.get(i % photo.rows, j % photo.columns));
  return { scene, measurement: "dct", amount: 0.25 };
}

const CASES: Record<string, () => ImageParameters> = {
  "256² phantom from 10 lines": () => phantomFrom(10),
  "256² phantom from 9 lines": () => phantomFrom(9),
  "256² camera from 25% of a scrambled DCT": () => cameraAt(256),
  "1024² camera from 25% of a scrambled DCT": () => cameraAt(1024),
};

const [wanted = ""] = process.argv.slice(2);
for (const [name, make] of Object.entries(CASES).filter(([each]) => each.includes(wanted))) {
  const parameters = make();
  const { A, b, score } = imageProblem(parameters, 1);
  const { value, seconds } = timed(() => reconstruct(A, b, { rows: parameters.scene.rows }));
  const { image, p, iterations, status } = value;
  const quality: Record<string, number> = name.includes("camera")
    ? { dB: psnr(image, parameters.scene) }
    : { "relative error": score(image.data) };
  report(name, seconds, { ...quality, p, iterations, status });
}
