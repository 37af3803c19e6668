/** An array or a typed array. */
export type Numbers = ArrayLike<number>;

/** `[x, y]`. Not a tuple, since a cell's `const point = [1, 2]` is inferred as an array. */
export type Point = readonly number[];

export interface Axis {
  readonly label: string;
  readonly log?: boolean;
  /** `[left, right]` or `[bottom, top]`; descending reverses the axis. What lies outside is clipped. */
  readonly domain?: readonly number[];
  readonly ticks?: Numbers;
  /** A d3-format specifier for the tick labels, such as ".0%". */
  readonly format?: string;
}

export type SeriesStyle =
  "line" | "dashed" | "dotted" | "steps" | "points" | "stems" | "line+points" | "dashed+points";

/** What has a legend entry. One name has one look in all panels of a figure. */
export interface Named {
  readonly name: string;
  /** Series of one group share a colour, such as a method's training and test curves. */
  readonly group?: string;
  /** A CSS colour in place of the palette's. */
  readonly color?: string;
  /** `false` leaves the series out of the legend. */
  readonly legend?: boolean;
}

/** Points joined in the order given. NaN, or a value that a log axis cannot show, leaves a gap. */
export interface Series extends Named {
  readonly x: Numbers;
  readonly y: Numbers;
  /** With `upper`, a shaded band. */
  readonly lower?: Numbers;
  readonly upper?: Numbers;
  readonly style?: SeriesStyle;
  /** A name for each point, for hover and for the CSV. */
  readonly labels?: readonly string[];
}

/** A reference line: vertical at `x`, or horizontal at `y`. */
export type Rule =
  { readonly x: number; readonly label?: string } | { readonly y: number; readonly label?: string };

export interface Annotation {
  readonly x: number;
  readonly y: number;
  readonly text: string;
}

export interface Segment {
  readonly from: Point;
  readonly to: Point;
  readonly arrow?: boolean;
  readonly dashed?: boolean;
  readonly color?: string;
}

export interface PanelFrame {
  readonly title?: string;
  /** The size of the plotting area, in CSS pixels. */
  readonly width?: number;
  readonly height?: number;
}

export interface LinePanel extends PanelFrame {
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  readonly rules?: readonly Rule[];
  readonly annotations?: readonly Annotation[];
  readonly segments?: readonly Segment[];
  /** Gives a unit the same length on both axes, by shrinking the width or the height. */
  readonly equalAspect?: boolean;
}

export interface BarSeries extends Named {
  /** One value a category. */
  readonly y: Numbers;
  /** With `upper`, error bars. */
  readonly lower?: Numbers;
  readonly upper?: Numbers;
}

export interface BarPanel extends PanelFrame {
  readonly x: { readonly label: string; readonly categories: readonly (string | number)[] };
  readonly y: Axis;
  readonly bars: readonly BarSeries[];
}

/** Rows from the top: nested arrays, one of our matrices or ml-matrix's, or a flat row-major array. */
export type Pixels =
  | readonly Numbers[]
  | { to2DArray(): number[][] }
  | { readonly rows: number; readonly columns: number; readonly data: Numbers };

export interface ImagePanel extends PanelFrame {
  readonly image: Pixels | { readonly red: Pixels; readonly green: Pixels; readonly blue: Pixels };
  readonly caption?: string;
  /** The values drawn darkest and lightest; by default the image's least and greatest. */
  readonly range?: readonly number[];
  readonly colormap?: "grey" | "viridis";
  /** Markers at column `x` and row `y`, counted from 0. */
  readonly points?: readonly (Named & { readonly x: Numbers; readonly y: Numbers })[];
}

export type Panel = LinePanel | BarPanel | ImagePanel;

export interface FigureHeading {
  /** Identifies the figure in the index, such as "ashour-1". */
  readonly name: string;
  readonly title: string;
}

export interface PanelFigure extends FigureHeading {
  readonly panels: readonly Panel[];
  /** Panels a row; by default up to three, and two for four plots. */
  readonly columns?: number;
}

export interface ImageFigure extends FigureHeading {
  readonly images: readonly ImagePanel[];
  readonly columns?: number;
  /** The range of every image that gives none, which makes their greys comparable. */
  readonly range?: readonly number[];
}

export type LineFigure = FigureHeading & LinePanel;
export type BarFigure = FigureHeading & BarPanel;
