/** A block of settings may outnumber the rows of data in the sample that the delimiter is found from. */

const SEARCHED = { characters: 2 ** 20, lines: 5000 };
/** A shorter block is found within the sample. */
const LEAST_SETTINGS = 20;
const LEAST_ROWS = 5;
/** Room for the names, the units and their descriptions. */
const HEADER_LINES = 5;
const NUMBERS_ONLY = /^[\s"]*[-+.]*\d[-+\d.,;|:eE\s"]*$/;

/** The cells of a line, without quotes in mind. */
const countCells = (line: string, mark: RegExp): number =>
  (mark.test(" ") ? line.trim() : line).split(mark).length;

/** How many lines to pass over: those of words above a run of numbers, if hardly any has as many cells as those. */
export function longBlock(text: string): number {
  const lines = text.slice(0, SEARCHED.characters).split("\n", SEARCHED.lines);
  let run = 0;
  const end = lines.findIndex((line) => {
    run = NUMBERS_ONLY.test(line) ? run + 1 : 0;
    return run === LEAST_ROWS;
  });
  const start = end - LEAST_ROWS + 1;
  const above = lines
    .slice(0, Math.max(start - HEADER_LINES, 0))
    .filter((line) => !/^\s*([#%]|$)/.test(line));
  if (above.length < LEAST_SETTINGS) return 0;
  const mark = [/\t/, /;/, /\|/, /,/].find((each) => each.test(lines[start])) ?? /\s+/;
  const width = countCells(lines[start].replace(/[\s,;|]+$/, ""), mark);
  // A row with text in it has as many cells as the others, or more where the text holds the delimiter.
  const isRow = (line: string): boolean => countCells(line, mark) >= width;
  return width > 1 && above.filter(isRow).length < above.length / 4 ? start - HEADER_LINES : 0;
}

export const skippedSettings = (first: number, last: number): string =>
  `${last > first ? `rows ${first} to ${last} were` : `row ${first} was`} skipped as settings above the table; to say where it starts, set the option skipRows`;
