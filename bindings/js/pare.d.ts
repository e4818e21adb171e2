/** The command's options, by their long names in camel case. */
export interface Options {
  /** The furthest an outline may move: user units, or such as "0.1px", "0.01mm" or "0.1%". */
  tolerance?: number | string;
  method?: "best" | "fast" | "exact" | "near" | "curvature" | "fewest" | "flatness" | "hull" | "midpoint";
  keep?: "none" | ("corners" | "smooth" | "lines" | "extrema" | "convexity" | "symmetry")[];
  curves?: "cubic" | "quadratic";
  vertices?: "on-curve" | "free";
  /** Write this many decimals, and put fewer segments before fewer bytes. */
  precision?: number;
  /** At most this many segments in a shape, at the least tolerance that allows it. */
  budget?: number;
  /** Only the shapes on this Inkscape layer. */
  layer?: string;
  join?: number | string;
  dpi?: number;
  maxPoints?: number;
  tidy?: boolean;
  arcs?: boolean;
  crop?: boolean;
  packArcs?: boolean;
  toPaths?: boolean;
  assumeStatic?: boolean;
  /** Fill in the result's `outlines`. */
  outlines?: boolean;
}

export interface PathOptions extends Options {
  /** Presentation attributes that say how the path is painted, such as `{ fill: "none", stroke: "black" }`. */
  attributes?: Record<string, string | number>;
}

/** Verbs are 0 move, 1 line, 2 quadratic, 3 cubic and 5 close. Each takes its handles and end point from `numbers`. */
export interface Outline {
  verbs: Uint8Array;
  numbers: Float64Array;
}

export interface Result {
  shapes: number;
  segmentsBefore: number;
  segmentsAfter: number;
  bytesBefore: number;
  bytesAfter: number;
  tolerance: number;
  /** No outline has moved farther than this. It is null if a comparison finds no bound. */
  errorBound: number | null;
  worstShape: string | null;
  notes: string[];
  /** The shapes that were left as they are. `code` never changes; `reason` may. */
  skipped: { shape: string; reason: string; code: string }[];
  /** Each shape where it is first drawn, if the option asked for them. */
  outlines: { before: Outline; after: Outline }[];
}

export interface EditResult extends Result {
  /** The new document. */
  data: string;
}

export interface CompareResult extends Result {
  overTolerance: { shape: string; reason: string }[];
}

export interface CheckResult extends Result {
  overLimit: number;
  paths: { shape: string; points: number; devicePoints: number; segments: number; overLimit: boolean }[];
}

export class PareError extends Error {
  /** Such as "bad-argument", "bad-input" or "unsupported". */
  readonly code: string;
}

export function simplify(svg: string, options?: Options): EditResult;
export function flatten(svg: string, options?: Options): EditResult;
export function check(svg: string, options?: Options): CheckResult;
export function compare(before: string, after: string, options?: Options): CompareResult;

/** These take and give the text of a `d` attribute. A path that cannot be edited safely comes back as it is. */
export function simplifyPath(data: string, options?: PathOptions): string;
export function flattenPath(data: string, options?: PathOptions): string;
