import { rangeOf, type Range } from "../results/thinning";
import type { Result } from "../run/Result";

export type Triple = [number, number, number];

/** The fields of EqSim.Visuals.Shape at one time. */
export interface Pose { name: string; form: number; position: Triple; angles: Triple; extent: Triple; colour: Triple }

const triple = <Item>(of: (index: number) => Item): [Item, Item, Item] => [of(1), of(2), of(3)];

/** The components that have a shape's variables. */
export const shapesOf = (result: Result) => result.columns.filter(({ name }) => name.endsWith(".form")).map(({ name }) => name.slice(0, -".form".length))
  .filter(name => ["position", "angles", "extent", "colour"].every(field => result.column(`${name}.${field}[3]`)));

/** Of those that exist then. */
export function posesAt(result: Result, shapes: string[], time: number): Pose[] {
  return shapes.flatMap(name => {
    const form = result.valueAt(`${name}.form`, time), read = (field: string) => triple(index => result.valueAt(`${name}.${field}[${index}]`, time));
    return Number.isNaN(form) ? [] : { name, form, position: read("position"), angles: read("angles"), extent: read("extent"), colour: read("colour") };
  });
}

/** Along each axis, about all that the shapes reach in the run. A shape that is ever turned may point any way. */
export function reachOf(result: Result, shapes: string[]): [Range, Range, Range] {
  const largest = (name: string) => Math.max(0, ...rangeOf(result.values(name)).filter(Number.isFinite).map(Math.abs));
  return triple(index => rangeOf(shapes.flatMap(name => {
    const [low, high] = rangeOf(result.values(`${name}.position[${index}]`)), sizes = triple(axis => largest(`${name}.extent[${axis}]`));
    const isTurned = triple(axis => largest(`${name}.angles[${axis}]`)).some(angle => angle > 0), half = (isTurned ? Math.max(...sizes) : sizes[index - 1] ?? 0) / 2;
    return [low - half, high + half];
  })));
}
