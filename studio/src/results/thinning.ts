import { countUpTo } from "../run/Result";

export type Range = [number, number];

/** Points to draw. A y of NaN breaks the line. */
export interface Trace { x: ArrayLike<number>; y: ArrayLike<number> }

/**
 * The points of a curve with rising x that a plot of some width can show: in each column of pixels the first, the least, the greatest and the last
 * (Jugel and others, "M4", 2014). So no peak is lost.
 */
export function thinByColumns({ x, y }: Trace, [from, to]: Range, columns: number): Trace {
  const first = Math.max(0, countUpTo(x, from) - 2), end = Math.min(x.length, countUpTo(x, to) + 1), kept = { x: [] as number[], y: [] as number[] };
  const width = (to - from) / columns;
  for (let row = first; row < end;) {
    const edge = from + (Math.floor(((x[row] ?? NaN) - from) / width) + 1) * width, next = Math.min(end, Math.max(row + 1, countUpTo(x, edge)));
    let least = row, greatest = row, low = Infinity, high = -Infinity;
    for (let inner = row; inner < next; inner++) {
      const value = y[inner] ?? NaN;
      if (value < low) {
        low = value;
        least = inner;
      }

      if (value > high) {
        high = value;
        greatest = inner;
      }
    }

    for (const index of new Set([row, Math.min(least, greatest), Math.max(least, greatest), next - 1])) {
      kept.x.push(x[index] ?? NaN);
      kept.y.push(y[index] ?? NaN);
    }

    row = next;
  }

  return kept;
}

/** The points of any curve, less the steps within a pixel and the short ones between pixels that it has passed already. */
export function thinByPixels({ x, y }: Trace, across: Range, up: Range, width: number, height: number): Trace {
  const longestSkipped = 4, passed = new Uint8Array(width * height), kept = { x: [] as number[], y: [] as number[] };
  const xFactor = width / (across[1] - across[0]), yFactor = height / (up[1] - up[0]);
  let lastColumn = NaN, lastRow = NaN, lastIndex = -1, keptIndex = -1;
  for (let index = 0; index < x.length; index++) {
    const column = Math.floor(((x[index] ?? NaN) - across[0]) * xFactor), row = Math.floor(((y[index] ?? NaN) - up[0]) * yFactor);
    const stride = Math.abs(column - lastColumn) + Math.abs(row - lastRow), isInside = column >= 0 && column < width && row >= 0 && row < height;
    if (stride === 0) {
      continue;
    }

    const isBeyond = Math.max(column, lastColumn) < 0 || Math.min(column, lastColumn) >= width || Math.max(row, lastRow) < 0 || Math.min(row, lastRow) >= height;
    if (!isBeyond && !(isInside && stride <= longestSkipped && passed[row * width + column] === 1)) {
      if (keptIndex !== lastIndex) {
        kept.x.push(NaN, x[lastIndex] ?? NaN);
        kept.y.push(NaN, y[lastIndex] ?? NaN);
      }

      kept.x.push(x[index] ?? NaN);
      kept.y.push(y[index] ?? NaN);
      keptIndex = index;
    }

    if (isInside) {
      passed[row * width + column] = 1;
    }

    lastColumn = column;
    lastRow = row;
    lastIndex = index;
  }

  return kept;
}

/** Of the finite values. It is inside out if there are none. */
export function rangeOf(values: ArrayLike<number>): Range {
  let low = Infinity, high = -Infinity;
  for (let index = values.length - 1; index >= 0; index--) {
    const value = values[index] ?? NaN;
    low = value < low && value > -Infinity ? value : low;
    high = value > high && value < Infinity ? value : high;
  }

  return [low, high];
}
