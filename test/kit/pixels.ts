import { drawFigure } from "../../notebooks/kit/src/figures/draw.js";
import { PIXEL_RATIO, parseSvg } from "../../notebooks/kit/src/figures/raster.js";
import type { Panel } from "../../notebooks/kit/src/index.js";

/** Renders panels and finds colours in the result, in CSS pixels. */
export async function render(...panels: Panel[]) {
  const { svg, ...size } = await drawFigure({ name: "test", title: "Test", panels });
  const { pixels, width, height } = parseSvg(svg, size.width, size.height).render();

  function find(matches: (rgb: number) => boolean) {
    const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
    const columns = new Set<number>();
    for (let k = 0; k < width * height; k++) {
      if (!matches((pixels[4 * k] << 16) | (pixels[4 * k + 1] << 8) | pixels[4 * k + 2])) continue;
      const [x, y] = [(k % width) / PIXEL_RATIO, Math.floor(k / width) / PIXEL_RATIO];
      columns.add(x);
      box.left = Math.min(box.left, x);
      box.right = Math.max(box.right, x);
      box.top = Math.min(box.top, y);
      box.bottom = Math.max(box.bottom, y);
    }
    const centre = { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 };
    const extent = { width: box.right - box.left, height: box.bottom - box.top };
    return { ...box, ...centre, ...extent, covered: columns.size / PIXEL_RATIO };
  }

  return {
    svg,
    ...size,
    where: (color: string) => {
      const wanted = Number.parseInt(color.slice(1), 16);
      return find((rgb) => rgb === wanted);
    },
    ink: () => find((rgb) => rgb !== 0xffffff),
  };
}
