import type { Box, Placement } from "../server/types";

// All in the coordinates of a diagram, whose y axis points up.

export interface Point { x: number; y: number }

export const grid = 2;

export const snap = (value: number, step = grid) => Math.round(value / step) * step;
export const plus = (point: Point, offset: Point, factor = 1): Point => ({ x: point.x + factor * offset.x, y: point.y + factor * offset.y });
export const distance = (from: Point, to: Point) => Math.hypot(to.x - from.x, to.y - from.y);
export const centreOf = ({ x1, y1, x2, y2 }: Box): Point => ({ x: (x1 + x2) / 2, y: (y1 + y2) / 2 });
export const cornersOf = ({ x1, y1, x2, y2 }: Box): Point[] => [{ x: x1, y: y1 }, { x: x2, y: y1 }, { x: x2, y: y2 }, { x: x1, y: y2 }];
export const grown = ({ x1, y1, x2, y2 }: Box, margin: number): Box => ({ x1: x1 - margin, y1: y1 - margin, x2: x2 + margin, y2: y2 + margin });
export const overlap = (one: Box, other: Box) => one.x1 < other.x2 && other.x1 < one.x2 && one.y1 < other.y2 && other.y1 < one.y2;
export const flatten = (points: Point[]) => points.flatMap(({ x, y }) => [x, y]);
export const pair = (numbers: number[]): Point[] => numbers.flatMap((x, index) => index % 2 === 0 ? { x, y: numbers[index + 1] ?? 0 } : []);
export const segmentsOf = (points: Point[]) => points.slice(1).map((to, index) => ({ from: points[index] ?? to, to }));
export const shifted = (placement: Placement, offset: Point): Placement => ({ ...placement, ...plus(placement, offset) });

/** The usual size, about a centre. */
export const placementAt = ({ x, y }: Point): Placement => ({ x, y, extent: { x1: -10, y1: -10, x2: 10, y2: 10 }, rotation: 0 });

export function boundsOf(points: Point[]): Box {
  return points.reduce((box, { x, y }) => ({ x1: Math.min(box.x1, x), y1: Math.min(box.y1, y), x2: Math.max(box.x2, x), y2: Math.max(box.y2, y) }),
    { x1: Infinity, y1: Infinity, x2: -Infinity, y2: -Infinity });
}

/** The numbers of SVG's matrix(). */
export type Matrix = [number, number, number, number, number, number];

/** Maps an icon's box into a diagram. */
export function matrixOf({ x, y, extent, rotation }: Placement, box: Box): Matrix {
  const across = (extent.x2 - extent.x1) / Math.abs(box.x2 - box.x1), up = (extent.y2 - extent.y1) / Math.abs(box.y2 - box.y1);
  const exact = (value: number) => Math.round(value * 1e12) / 1e12;
  const cosine = exact(Math.cos(rotation * Math.PI / 180)), sine = exact(Math.sin(rotation * Math.PI / 180));
  const left = centreOf(extent).x - across * centreOf(box).x, bottom = centreOf(extent).y - up * centreOf(box).y;
  return [across * cosine, across * sine, -up * sine, up * cosine, x + left * cosine - bottom * sine, y + left * sine + bottom * cosine];
}

export const apply = (matrix: Matrix, { x, y }: Point): Point => ({ x: matrix[0] * x + matrix[2] * y + matrix[4], y: matrix[1] * x + matrix[3] * y + matrix[5] });

/** The same placement with its origin in its middle, so that it turns on the spot. */
export function centred(placement: Placement): Placement {
  const { extent } = placement, middle = centreOf(extent);
  return {
    ...apply(matrixOf(placement, extent), middle),
    extent: { x1: extent.x1 - middle.x, y1: extent.y1 - middle.y, x2: extent.x2 - middle.x, y2: extent.y2 - middle.y },
    rotation: placement.rotation,
  };
}

/** The unit step along the axis that a vector is nearest to. */
export const heading = ({ x, y }: Point): Point => Math.abs(x) >= Math.abs(y) ? { x: x < 0 ? -1 : 1, y: 0 } : { x: 0, y: Math.sign(y) };

/** The point of a polyline that is nearest to another, and the segment that it lies on. */
export function nearestOn(points: Point[], target: Point): { point: Point; segment: number } {
  return segmentsOf(points).map(({ from, to }, segment) => {
    const along = plus(to, from, -1), share = ((target.x - from.x) * along.x + (target.y - from.y) * along.y) / (along.x ** 2 + along.y ** 2 || 1);
    return { point: plus(from, along, Math.min(1, Math.max(0, share))), segment };
  }).reduce((best, next) => distance(next.point, target) < distance(best.point, target) ? next : best);
}
