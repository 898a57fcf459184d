import type { Box } from "../server/types";
import { boundsOf, distance, grown, heading, overlap, plus, segmentsOf, snap, type Point } from "./geometry";

/** An end of a wire. It leaves in a direction, which is zero where any will do. */
export interface Terminal extends Point { direction: Point }

/** What a wire should keep clear of: components, and the wires of other nets. */
export interface Obstacles { boxes: Box[]; wires: Point[][] }

export const anyWay = { x: 0, y: 0 };

const stub = 4, tiny = 1e-6;
const costs = { bend: 6, sideways: 40, turningBack: 1000, crossedBox: 200, sharedTrack: 80 };

/** Without repeated points, and without those in the middle of a straight run. */
export function simplified(points: Point[]): Point[] {
  const distinct = points.filter((point, index) => distance(point, points[index - 1] ?? { x: Infinity, y: 0 }) > tiny);
  const kept = distinct.filter((point, index) => {
    const before = distinct[index - 1], after = distinct[index + 1];
    return !before || !after || Math.abs((point.x - before.x) * (after.y - point.y) - (point.y - before.y) * (after.x - point.x)) > tiny;
  });
  return kept.length > 1 ? kept : [...kept, ...kept];
}

const isAgainst = (from: Point, to: Point, direction: Point) => (to.x - from.x) * direction.x + (to.y - from.y) * direction.y < -tiny;

/** A wire should leave its port straight out. */
function leavingCost(end: Terminal, next: Point): number {
  return isAgainst(end, next, end.direction) ? costs.turningBack : isAgainst(next, end, end.direction) || distance(end.direction, anyWay) < tiny ? 0 : costs.sideways;
}

function sharesTrack(one: Box, other: Box): boolean {
  const across = Math.min(one.x2, other.x2) - Math.max(one.x1, other.x1), up = Math.min(one.y2, other.y2) - Math.max(one.y1, other.y1);
  return Math.max(across, up) > tiny && Math.min(across, up) > -1.5;
}

/** The cheapest of the right-angled routes that run along one line between the ends, or round them. */
export function route(from: Terminal, to: Terminal, obstacles: Obstacles): Point[] {
  const start = plus(from, from.direction, stub), end = plus(to, to.direction, stub), reach = grown(boundsOf([start, end]), 40);
  const boxes = obstacles.boxes.map(box => grown(box, -1)).filter(box => overlap(box, reach));
  const tracks = obstacles.wires.flatMap(segmentsOf).map(segment => boundsOf([segment.from, segment.to])).filter(track => overlap(grown(track, 1), reach));
  const lines = (one: number, other: number) => [
    ...[0, 4, -4, 8, -8].map(offset => snap((one + other) / 2) + offset), one, other,
    ...[4, 16, 20, 24, 32].flatMap(margin => [snap(Math.min(one, other)) - margin, snap(Math.max(one, other)) + margin]),
  ];
  const candidates = [
    ...lines(start.x, end.x).map(x => [{ x, y: start.y }, { x, y: end.y }]),
    ...lines(start.y, end.y).map(y => [{ x: start.x, y }, { x: end.x, y }]),
  ].map(middle => simplified([{ x: from.x, y: from.y }, start, ...middle, end, { x: to.x, y: to.y }]));
  function cost(points: Point[]): number {
    return segmentsOf(points).reduce((sum, segment) => {
      const run = boundsOf([segment.from, segment.to]);
      return sum + distance(segment.from, segment.to) + costs.bend + costs.crossedBox * boxes.filter(box => overlap(box, run)).length
        + costs.sharedTrack * tracks.filter(track => sharesTrack(track, run)).length;
    }, leavingCost(from, points[1] ?? to) + leavingCost(to, points.at(-2) ?? from));
  }

  return candidates.map(points => ({ points, cost: cost(points) })).reduce((best, next) => next.cost < best.cost - tiny ? next : best).points;
}

/** Moves a route's start and keeps its shape. Null if it has too few bends for that, or would leave its port the wrong way. */
function stretched(points: Point[], start: Terminal): Point[] | null {
  const [first, second, ...rest] = points;
  if (!first || !second) {
    return null;
  }

  const way = heading(plus(second, first, -1)), bend = way.x === 0 ? { x: start.x, y: second.y } : { x: second.x, y: start.y };
  const keepsWay = (distance(way, start.direction) < tiny || distance(anyWay, start.direction) < tiny) && !isAgainst(plus(start, way, 1), bend, way);
  return rest.length >= 2 && keepsWay ? simplified([{ x: start.x, y: start.y }, bend, ...rest]) : null;
}

/** The route as it is if it ends near enough to both terminals, or else stretched to them, or else a new one. */
export function attached(points: Point[], from: Terminal, to: Terminal, obstacles: () => Obstacles, tolerance = 0.01): Point[] {
  const reaching = (known: Point[], end: Terminal) => (known[0] && distance(known[0], end) <= tolerance ? known : stretched(known, end))?.toReversed();
  return reaching(reaching(points, from) ?? [], to) ?? route(from, to, obstacles());
}

/** Moves one segment sideways, to pass through a point. The ends stay. */
export function withSegmentAt(points: Point[], index: number, through: Point): Point[] {
  const from = points[index] ?? through, to = points[index + 1] ?? through, way = heading(plus(to, from, -1));
  const moved = (point: Point) => way.x === 0 ? { x: through.x, y: point.y } : { x: point.x, y: through.y };
  const head = index === 0 ? [from, plus(from, way, stub)] : points.slice(0, index + 1);
  const tail = index === points.length - 2 ? [plus(to, way, -stub), to] : points.slice(index + 1);
  return simplified([...head, moved(head.at(-1) ?? from), moved(tail[0] ?? to), ...tail]);
}
