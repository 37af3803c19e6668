/** Our side of restore.py: an image in a file is deblurred or filled, and its channels are written one above another. */
import { DenseMatrix, deblur, inpaint } from "quasinorm";
import { readImage, readMatrix, writeMatrix } from "quasinorm/io";
import { serve, timed } from "../report.js";

interface Request {
  image: string;
  answer: string;
  kernel?: number | number[][];
  mask?: string;
}

await serve(({ image, answer, kernel, mask }: Request) => {
  const { channels } = readImage(image);
  const holes = mask === undefined ? undefined : readMatrix(mask);
  const { value, seconds } = timed(() =>
    kernel ? deblur({ channels }, kernel) : inpaint({ channels }, holes),
  );
  const { rows, columns } = channels[0];
  const stacked = DenseMatrix.from(channels.length * rows, columns, (i, j) =>
    value.channels[Math.floor(i / rows)].get(i % rows, j),
  );
  writeMatrix(answer, stacked);
  return { status: value.status, seconds };
});
