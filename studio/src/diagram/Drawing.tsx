import type { Box } from "../server/types";
import { trusted } from "../ui/controls";
import { flatten, grown, type Point } from "./geometry";
import type { Scene } from "./scene";

export const rectangle = ({ x1, y1, x2, y2 }: Box) => ({ x: x1, y: y1, width: x2 - x1, height: y2 - y1 });
export const pointList = (points: Point[]) => flatten(points).join(" ");

const colourOf = (colour: number[]) => `rgb(${colour.join()})`;

/** What a diagram looks like, without what serves to edit it. */
export function Drawing({ scene }: { scene: Scene }) {
  return (
    <g class="drawing" text-anchor="middle" dominant-baseline="central" font-family="sans-serif">
      <g {...trusted(scene.diagram.drawing)} />
      {scene.wires.map(({ key, points, colour }) => <polyline key={key} points={pointList(points)} fill="none" stroke={colourOf(colour)} stroke-width="1.3" />)}
      {scene.junctions().map(({ point, colour }, index) => <circle key={index} cx={point.x} cy={point.y} r="0.8" fill={colourOf(colour)} />)}
      {scene.parts.map(({ part, matrix }) => <g key={part.name} transform={`matrix(${matrix.join()})`} {...trusted(part.icon)} />)}
    </g>
  );
}

/** A whole picture, for the gallery and for a file. */
export function Picture({ scene }: { scene: Scene }) {
  const { x, y, width, height } = rectangle(grown(scene.bounds, 8));
  return (
    <svg xmlns="http://www.w3.org/2000/svg" viewBox={`${x} ${-y - height} ${width} ${height}`}>
      <style>{".drawing * { vector-effect: non-scaling-stroke }"}</style>
      <g transform="scale(1 -1)"><Drawing scene={scene} /></g>
    </svg>
  );
}
