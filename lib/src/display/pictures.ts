/** The small pictures beside a summary, as data URLs. Each has a bounded size, however large the data. */

const [WIDTH, HEIGHT, MARGIN] = [280, 90, 4];
const INK = "#0072b2";
const THUMBNAIL_SIDE = 64;
const THUMBNAIL_SHOWN = 128;

const svgUrl = (width: number, height: number, content: string): string =>
  `data:image/svg+xml;base64,${btoa(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${content}</svg>`)}`;

/** A stem for each entry. Entries that share a pixel are drawn as their whole range. */
export function stems(values: ArrayLike<number>): string {
  const count = Math.min(values.length, WIDTH);
  const [lows, highs] = [new Float64Array(count), new Float64Array(count)];
  for (let k = 0; k < values.length; k++) {
    if (!Number.isFinite(values[k])) continue;
    const bin = Math.floor((k * count) / values.length);
    lows[bin] = Math.min(lows[bin], values[k]);
    highs[bin] = Math.max(highs[bin], values[k]);
  }
  const [bottom, top] = [Math.min(0, ...lows), Math.max(0, ...highs)];
  const y = (value: number): string =>
    (MARGIN + ((HEIGHT - 2 * MARGIN) * (top - value)) / (top - bottom || 1)).toFixed(1);
  const lines = Array.from(lows, (low, k) =>
    low === highs[k] ? "" : `M${((WIDTH * (k + 0.5)) / count).toFixed(1)} ${y(low)}V${y(highs[k])}`,
  );
  const thickness = Math.min(8, Math.max(1.2, (0.6 * WIDTH) / count));
  const axis = `<path d="M0 ${y(0)}H${WIDTH}" stroke="#999"/>`;
  return svgUrl(
    WIDTH,
    HEIGHT,
    `${axis}<path d="${lines.join("")}" stroke="${INK}" stroke-width="${thickness}"/>`,
  );
}

export interface Grid {
  readonly rows: number;
  readonly columns: number;
  get(row: number, column: number): number;
}

/** A 24-bit BMP, which needs no compressor. Its rows run from the bottom, and its pixels are blue, green, red. */
function bitmapUrl(
  height: number,
  width: number,
  level: (i: number, j: number, channel: number) => number,
): string {
  const stride = 4 * Math.ceil((3 * width) / 4);
  const bytes = new Uint8ClampedArray(54 + stride * height);
  const header = new DataView(bytes.buffer);
  bytes.set([66, 77]);
  for (const [at, value] of [
    [2, bytes.length],
    [10, 54],
    [14, 40],
    [18, width],
    [22, height],
    [26, (24 << 16) + 1],
  ])
    header.setUint32(at, value, true);
  for (let i = 0; i < height; i++)
    for (let k = 0; k < 3 * width; k++)
      bytes[54 + (height - 1 - i) * stride + k] = level(i, Math.floor(k / 3), 2 - (k % 3));
  return `data:image/bmp;base64,${btoa(String.fromCharCode(...bytes))}`;
}

/** Evenly spaced entries of one grid in grey, or of three in colour. Gaps are pink. */
export function thumbnail(channels: readonly Grid[]): string {
  const { rows, columns } = channels[0];
  const [height, width] = [rows, columns].map((size) => Math.min(size, THUMBNAIL_SIDE));
  const samples = channels
    .slice(0, channels.length < 3 ? 1 : 3)
    .map((channel) =>
      Array.from({ length: height * width }, (_, k) =>
        channel.get(
          Math.floor((Math.floor(k / width) * rows) / height),
          Math.floor(((k % width) * columns) / width),
        ),
      ),
    );
  const finite = samples.flat().filter(Number.isFinite);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  const bitmap = bitmapUrl(height, width, (i, j, channel) => {
    const value = (samples[channel] ?? samples[0])[i * width + j];
    return Number.isFinite(value) ? (255 * (value - low)) / (high - low || 1) : [255, 200, 220][channel];
  });
  const [across, down] = [columns, rows].map((size) =>
    Math.max(THUMBNAIL_SHOWN / 4, Math.round((THUMBNAIL_SHOWN * size) / Math.max(rows, columns))),
  );
  const look = 'preserveAspectRatio="none" style="image-rendering:pixelated"';
  return svgUrl(across, down, `<image width="${across}" height="${down}" ${look} href="${bitmap}"/>`);
}
