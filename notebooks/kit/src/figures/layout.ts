import { type Drawing, translate } from "./drawing.js";

/** One drawing under another, centred. The plotting area is that of `parts[main]`. */
export function stack(parts: readonly Drawing[], gap: number, main = 0): Drawing {
  const width = Math.max(...parts.map((part) => part.width));
  let [svg, y, left, top] = ["", 0, 0, 0];
  parts.forEach((part, i) => {
    if (part.height === 0) return;
    const x = (width - part.width) / 2;
    if (i === main) [left, top] = [x + part.left, y + part.top];
    svg += translate(part.svg, x, y);
    y += part.height + gap;
  });
  return { svg, width, height: Math.max(0, y - gap), left, top };
}

/** The room that a row or column of drawings needs before and after their shared corner. */
function track(cells: readonly Drawing[], corner: "left" | "top", size: "width" | "height") {
  const before = Math.max(...cells.map((cell) => cell[corner]));
  return { before, size: before + Math.max(...cells.map((cell) => cell[size] - cell[corner])) };
}

/** Drawings in rows of `columns`, with their plotting areas aligned. */
export function grid(cells: readonly Drawing[], columns: number, gapX: number, gapY: number): Drawing {
  const across = Array.from({ length: Math.min(columns, cells.length) }, (_, j) =>
    track(
      cells.filter((_cell, k) => k % columns === j),
      "left",
      "width",
    ),
  );
  let [svg, y, top] = ["", 0, 0];
  for (let first = 0; first < cells.length; first += columns) {
    const row = cells.slice(first, first + columns);
    const down = track(row, "top", "height");
    if (first === 0) top = down.before;
    let x = 0;
    row.forEach((cell, j) => {
      svg += translate(cell.svg, x + across[j].before - cell.left, y + down.before - cell.top);
      x += across[j].size + gapX;
    });
    y += down.size + gapY;
  }
  const width = across.reduce((sum, column) => sum + column.size + gapX, -gapX);
  return { svg, width, height: y - gapY, left: across[0].before, top };
}
