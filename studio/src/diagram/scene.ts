import type { Box, Diagram, Part, Placement, Port, Wire, WireEnd } from "../server/types";
import { apply, boundsOf, centreOf, cornersOf, distance, heading, matrixOf, nearestOn, pair, plus, segmentsOf, type Matrix, type Point } from "./geometry";
import { anyWay, attached, type Obstacles, type Terminal } from "./routing";

export interface ScenePort extends Terminal { reference: string; port: Port; part: Part }
export interface ScenePart { part: Part; placement: Placement; matrix: Matrix; bounds: Box; ports: ScenePort[] }

/** Its ports are missing where the text names something that the diagram does not show. */
export interface SceneWire { key: string; wire: Wire; points: Point[]; colour: number[]; net: string; from?: ScenePort; to?: ScenePort }

/** Placements by a part's name, and routes by a wire's key. */
export interface Geometry { placements: Map<string, Placement>; routes: Map<string, Point[]> }

/** A scene adds to its automatic geometry, so that must be a new one. */
export const newGeometry = (): Geometry => ({ placements: new Map(), routes: new Map() });
export const noGeometry = newGeometry();
export const keyOf = ({ from, to }: Wire) => `${from.text} ${to.text}`;
export const referenceOf = ({ part, port }: Pick<WireEnd, "part" | "port">) => port === "" ? part : `${part}.${port}`;

/** A stored route may end this far from its port, as other tools draw them. */
const slack = 3;

export function place(part: Part, placement: Placement): ScenePart {
  const matrix = matrixOf(placement, part.box), middle = apply(matrix, centreOf(part.box));
  const ports = part.ports.map(port => {
    // A port in the middle of an icon can be left in any direction. So can a part that is itself a connector.
    const point = apply(matrix, port), direction = distance(point, middle) < 1e-6 ? anyWay : heading(plus(point, middle, -1));
    return { ...point, direction, reference: referenceOf({ part: part.name, port: port.name }), port, part };
  });
  return { part, placement, matrix, bounds: boundsOf(cornersOf(part.box).map(corner => apply(matrix, corner))), ports };
}

/** A diagram in which everything has a position. */
export class Scene {
  readonly parts: ScenePart[];
  readonly ports: Map<string, ScenePort>;
  readonly wires: SceneWire[] = [];
  private readonly nets = new Map<string, string>();
  private sourcedNets?: Set<string>;

  /**
   * @param pending What the user has changed and the text does not say yet.
   * @param automatic For what the text does not place. The routes that are found here are added to it.
   */
  constructor(readonly diagram: Diagram, pending: Geometry, automatic: Geometry) {
    this.parts = diagram.parts.flatMap(part => {
      const placement = pending.placements.get(part.name) ?? part.placement ?? automatic.placements.get(part.name);
      return placement ? place(part, placement) : [];
    });
    this.ports = new Map(this.parts.flatMap(({ ports }) => ports.map(port => [port.reference, port])));
    for (const { from, to } of diagram.wires) {
      this.join(from.text, to.text);
    }

    for (const wire of diagram.wires) {
      const key = keyOf(wire), from = this.portAt(wire.from), to = this.portAt(wire.to), net = this.netOf(wire.from.text);
      const written = pending.routes.get(key) ?? pair(wire.points);
      const known = written.length > 0 ? written : automatic.routes.get(key) ?? [];
      const points = from && to ? attached(known, from, to, () => this.obstacles(net), written.length > 0 ? slack : undefined) : written;
      if (written.length === 0) {
        automatic.routes.set(key, points);
      }

      if (points.length > 1) {
        this.wires.push({ key, wire, points, colour: wire.colour ?? from?.port.colour ?? [0, 0, 0], net, from, to });
      }
    }
  }

  get bounds(): Box { return boundsOf([...this.parts.flatMap(({ bounds }) => cornersOf(bounds)), ...this.wires.flatMap(({ points }) => points)]); }

  /** Names the set of connectors that one is joined to. */
  netOf(reference: string): string {
    let net = reference;
    for (let next = this.nets.get(net); next !== undefined; next = this.nets.get(net)) {
      net = next;
    }

    return net;
  }

  obstacles(...ownNets: string[]): Obstacles {
    return { boxes: this.parts.map(({ bounds }) => bounds), wires: this.wires.filter(({ net }) => !ownNets.includes(net)).map(({ points }) => points) };
  }

  /** The geometry in which some parts have other placements, and their wires follow. Those between two of them move by the offset, if there is one. */
  following(placements: Map<string, Placement>, offset?: Point): Geometry {
    const parts = this.parts.map(shown => placements.has(shown.part.name) ? place(shown.part, placements.get(shown.part.name) ?? shown.placement) : shown);
    const moved = (end: ScenePort) => parts.find(({ part }) => part === end.part)?.ports.find(({ port }) => port === end.port) ?? end;
    const endsMoved = ({ wire }: SceneWire) => Number(placements.has(wire.from.part)) + Number(placements.has(wire.to.part));
    const routes = new Map<string, Point[]>();
    for (const shown of this.wires.filter(endsMoved)) {
      const { key, points, from, to, net } = shown;
      const obstacles = () => ({ boxes: parts.map(({ bounds }) => bounds), wires: this.wires.filter(other => other.net !== net).map(other => routes.get(other.key) ?? other.points) });
      routes.set(key, endsMoved(shown) === 2 && offset ? points.map(point => plus(point, offset)) : from && to ? attached(points, moved(from), moved(to), obstacles) : points);
    }

    return { placements, routes };
  }

  /** Why a wire cannot join two ports; null if it can. */
  objection(from: ScenePort, to: ScenePort): string | null {
    const isWhole = [from, to].every(({ port, part }) => !port.isArray && !part.isArray);
    const sourced = this.sourcedNets ??= new Set([...this.ports.values()].filter(({ port }) => port.isSource).map(({ reference }) => this.netOf(reference)));
    const hasSource = (end: ScenePort) => sourced.has(this.netOf(end.reference));
    const isJoined = this.netOf(from.reference) === this.netOf(to.reference);
    return this.diagram.mismatches[from.port.kind]?.[to.port.kind]
      ?? (isJoined ? "they are connected already"
        : (isWhole ? hasSource(from) && hasSource(to) : from.port.isSource && to.port.isSource) ? "a signal can have only one source" : null);
  }

  /** The points at which a net's wires part. */
  junctions(): { point: Point; colour: number[] }[] {
    const byNet = new Map<string, SceneWire[]>(), near = 0.01;
    for (const wire of this.wires) {
      byNet.set(wire.net, [...byNet.get(wire.net) ?? [], wire]);
    }

    return [...byNet.values()].filter(net => net.length > 1).flatMap(net => {
      const segments = net.flatMap(({ points }) => segmentsOf(points)).map(segment => ({ ...segment, box: boundsOf([segment.from, segment.to]) }));
      const bends = new Map(net.flatMap(({ points, colour }) => points.slice(1, -1).map(point => [`${point.x} ${point.y}`, { point, colour }])));
      return [...bends.values()].filter(({ point }) => new Set(segments
        .filter(({ box }) => box.x1 - near < point.x && point.x < box.x2 + near && box.y1 - near < point.y && point.y < box.y2 + near)
        .filter(({ from, to }) => distance(nearestOn([from, to], point).point, point) < near)
        .flatMap(({ from, to }) => [from, to]).filter(end => distance(end, point) > near).map(end => JSON.stringify(heading(plus(end, point, -1))))).size > 2);
    });
  }

  private join(one: string, other: string): void {
    if (this.netOf(one) !== this.netOf(other)) {
      this.nets.set(this.netOf(other), this.netOf(one));
    }
  }

  // A signal of a bus, or a field of a connector, ends at that connector.
  private portAt(end: WireEnd): ScenePort | undefined { return this.ports.get(referenceOf(end)) ?? this.ports.get(end.part); }
}
