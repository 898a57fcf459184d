import type { ElkNode } from "elkjs/lib/elk-api";
import workerUrl from "elkjs/lib/elk-worker.min.js?url";
import type { Diagram, Part } from "../server/types";
import { placementAt, snap, type Point } from "./geometry";
import { simplified } from "./routing";
import { keyOf, place, referenceOf, type Geometry, type ScenePort } from "./scene";

/** A node has room for its name and its values, above and below. */
const width = 20, height = 28;

// The layout runs in a worker, which is loaded when it is first needed.
let engine: Promise<{ layout: (graph: ElkNode) => Promise<ElkNode> }> | undefined;

function sideOf({ direction: { x, y }, port }: ScenePort): string {
  return y !== 0 ? y > 0 ? "NORTH" : "SOUTH" : x > 0 || (x === 0 && port.isSource) ? "EAST" : x < 0 || port.name === "" ? "WEST" : "SOUTH";
}

function nodeOf(part: Part): ElkNode {
  const ports = place(part, placementAt({ x: 0, y: 0 })).ports.map(port => ({
    id: `port ${port.reference}`, x: width / 2 + port.x, y: height / 2 - port.y, layoutOptions: { "elk.port.side": sideOf(port) },
  }));
  return { id: part.name, width, height, ports, layoutOptions: { "elk.portConstraints": "FIXED_POS" } };
}

/** Lays parts out in layers from left to right, with right-angled wires. The top left corner of the whole comes to lie at a given point. */
export async function layOut(diagram: Diagram, parts: Part[], corner: Point): Promise<Geometry> {
  const children = parts.map(nodeOf), sides = new Map(children.flatMap(({ ports = [] }) => ports.map(({ id, layoutOptions }) => [id, layoutOptions?.["elk.port.side"]])));
  const wires = diagram.wires.map(wire => {
    const from = `port ${referenceOf(wire.from)}`, to = `port ${referenceOf(wire.to)}`;

    // A connection has no direction, but a layered layout needs one.
    return { key: keyOf(wire), from, to, isReversed: sides.get(from) !== "EAST" && (sides.get(to) === "EAST" || sides.get(from) === "WEST") };
  }).filter(({ from, to }) => sides.has(from) && sides.has(to));
  engine ??= import("elkjs/lib/elk-api").then(({ default: Elk }) => new Elk({ workerUrl }));
  const laid = await (await engine).layout({
    id: "diagram",
    children,
    edges: wires.map(({ from, to, isReversed }, index) => ({ id: `wire ${index}`, sources: [isReversed ? to : from], targets: [isReversed ? from : to] })),
    layoutOptions: {
      "elk.algorithm": "layered",
      "elk.padding": "[top=0,left=0,bottom=0,right=0]",
      "elk.aspectRatio": "2",
      "elk.spacing.nodeNode": "6",
      "elk.spacing.componentComponent": "14",
      "elk.spacing.edgeNode": "4",
      "elk.spacing.edgeEdge": "4",
      "elk.layered.spacing.nodeNodeBetweenLayers": "16",
      "elk.layered.spacing.edgeNodeBetweenLayers": "6",
      "elk.layered.spacing.edgeEdgeBetweenLayers": "4",
      "elk.layered.cycleBreaking.strategy": "DEPTH_FIRST",
      "elk.layered.wrapping.strategy": parts.length > 30 ? "MULTI_EDGE" : "OFF",
      "elk.layered.wrapping.additionalEdgeSpacing": "2",
    },
  });
  const inDiagram = ({ x, y }: Point): Point => ({ x: snap(corner.x + x, 1), y: snap(corner.y - y, 1) });
  return {
    placements: new Map(laid.children?.map(({ id, x = 0, y = 0 }) => [id, placementAt(inDiagram({ x: x + width / 2, y: y + height / 2 }))])),
    routes: new Map(wires.map(({ key, isReversed }, index) => {
      const section = laid.edges?.find(({ id }) => id === `wire ${index}`)?.sections?.[0];
      const points = section ? simplified([section.startPoint, ...section.bendPoints ?? [], section.endPoint].map(inDiagram)) : [];
      return [key, isReversed ? points.toReversed() : points];
    })),
  };
}
