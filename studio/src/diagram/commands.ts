import { openClass, trail } from "../documents/workspace";
import type { ClassEntry, Edit, Placement, WireEnd } from "../server/types";
import { askFor, complain, notify } from "../ui/overlays";
import { boundsOf, centred, cornersOf, flatten, grown, overlap, placementAt, plus, shifted, snap, type Point } from "./geometry";
import { layOut } from "./layout";
import type { ScenePart, ScenePort, SceneWire } from "./scene";
import { usualCorner, type Sheet } from "./Sheet";

let clipboard: { parts: ScenePart[]; wires: SceneWire[] } = { parts: [], wires: [] };

/** The name itself if it is free, or else with the next number that makes it so. It is then taken. */
function takeName(wanted: string, taken: Set<string>): string {
  const stem = /^\w+$/.test(wanted) ? wanted.replace(/\d+$/, "") : "part";
  let name = wanted;
  for (let number = 1; taken.has(name); number++) {
    name = `${stem}${number}`;
  }

  taken.add(name);
  return name;
}

/** The first of some offsets that puts a box where nothing is. */
function freeOffset(sheet: Sheet, corners: Point[], offsetOf: (attempt: number) => Point): Point {
  for (let attempt = 0; ; attempt++) {
    const box = grown(boundsOf(corners.map(corner => plus(corner, offsetOf(attempt)))), 6);
    if (!sheet.scene.value?.parts.some(({ bounds }) => overlap(bounds, box))) {
      return offsetOf(attempt);
    }
  }
}

/** Without a point, it goes to a free place near the middle of the view. */
export async function addPart(sheet: Sheet, entry: ClassEntry, at?: Point): Promise<void> {
  await sheet.document.settled();
  const middle = sheet.camera.value ?? { x: 0, y: 0 };
  const point = at ?? freeOffset(sheet, cornersOf(placementAt(middle).extent), attempt => plus(middle, { x: 40 * (attempt % 4) - 60, y: 20 - 40 * Math.floor(attempt / 4) }));
  const name = takeName(entry.componentName ?? "part", new Set(sheet.scene.value?.diagram.names));
  const placement = placementAt({ x: snap(point.x), y: snap(point.y) });
  await sheet.apply([{ kind: "add", name, className: entry.name, placement, prefixes: entry.componentPrefixes, details: "" }], [name]);
}

/** Says so if the selection holds something inherited. */
export function ownParts(sheet: Sheet): ScenePart[] {
  const inherited = sheet.selectedParts.find(({ part }) => part.offset === null);
  if (inherited) {
    notify(`${inherited.part.name} is inherited, and can be moved or removed only in the class that declares it.`);
  }

  return sheet.selectedParts.filter(({ part }) => part.offset !== null);
}

async function rearrange(sheet: Sheet, change: (placement: Placement) => Placement, offset?: Point): Promise<void> {
  const scene = sheet.scene.value;
  if (scene) {
    await sheet.commit(scene.following(new Map(ownParts(sheet).map(({ part, placement }) => [part.name, change(placement)])), offset));
  }
}

export const nudge = (sheet: Sheet, offset: Point) => rearrange(sheet, placement => shifted(placement, offset), offset);

export const rotate = (sheet: Sheet) => rearrange(sheet, placement => ({ ...centred(placement), rotation: (placement.rotation + 270) % 360 }));

/** Swaps left and right, as they are seen. */
export const mirror = (sheet: Sheet) => rearrange(sheet, placement => {
  const { extent, ...rest } = centred(placement);
  return { ...rest, extent: { ...extent, x1: extent.x2, x2: extent.x1 }, rotation: (360 - placement.rotation) % 360 };
});

export function rename(sheet: Sheet): void {
  const name = ownParts(sheet)[0]?.part.name;
  if (name !== undefined) {
    askFor(`Rename ${name}`, [{ label: "Name", value: name }], async ([newName = name]) => {
      sheet.carryOver(name, newName);
      await sheet.document.edit(newName === name ? [] : [{ kind: "rename", name, newName }]);
      sheet.document.session.forgetParts([name]);
      sheet.selection.value = new Set([newName]);
    }, "Rename");
  }
}

export async function remove(sheet: Sheet): Promise<void> {
  const names = ownParts(sheet).map(({ part }) => part.name);
  sheet.document.session.forgetParts(names);
  await sheet.apply([
    ...sheet.selectedWires.map(({ wire }): Edit => ({ kind: "disconnect", from: wire.from.text, to: wire.to.text })),
    ...names.map((name): Edit => ({ kind: "remove", name })),
  ], []);
}

/** With the wires between the parts. */
export function copy(sheet: Sheet): void {
  const names = sheet.selection.value;
  const isCopied = ({ part, text }: WireEnd) => names.has(part) && text.startsWith(part);
  clipboard = { parts: sheet.selectedParts, wires: sheet.scene.value?.wires.filter(({ wire }) => isCopied(wire.from) && isCopied(wire.to)) ?? [] };
}

export async function paste(sheet: Sheet): Promise<void> {
  const { parts, wires } = clipboard;
  await sheet.document.settled();
  const taken = new Set(sheet.scene.value?.diagram.names), names = new Map(parts.map(({ part }) => [part.name, takeName(part.name, taken)]));
  const offset = freeOffset(sheet, parts.flatMap(({ bounds }) => cornersOf(bounds)), attempt => ({ x: 0, y: -10 * attempt }));
  const renamed = ({ text, part }: WireEnd) => (names.get(part) ?? part) + text.slice(part.length);
  await sheet.apply([
    ...parts.map(({ part: { name, className, prefixes, details }, placement }): Edit =>
      ({ kind: "add", name: names.get(name) ?? name, className, prefixes, details, placement: shifted(placement, offset) })),
    ...wires.map(({ wire, points, colour }): Edit =>
      ({ kind: "connect", from: renamed(wire.from), to: renamed(wire.to), points: flatten(points.map(point => plus(point, offset))), colour })),
  ], [...names.values()]);
}

export async function duplicate(sheet: Sheet): Promise<void> {
  copy(sheet);
  await paste(sheet);
}

/** Where an end is an array or a bus, asks which piece is meant. */
export async function connect(sheet: Sheet, from: ScenePort, to: ScenePort, points: Point[]): Promise<void> {
  const edit = ([one = "", other = ""]: string[]): Edit[] => [{ kind: "connect", from: one, to: other, points: flatten(points), colour: from.port.colour }];
  const isPlural = ({ port, part }: ScenePort) => port.isArray || part.isArray;
  function suggestion(end: ScenePort): string {
    const used = new Set(sheet.scene.value?.diagram.wires.flatMap(wire => [wire.from.text, wire.to.text]));
    const withIndex = (index: number) => end.part.isArray ? end.reference.replace(end.part.name, `${end.part.name}[${index}]`) : `${end.reference}[${index}]`;
    let free = 1;
    while (used.has(withIndex(free))) {
      free++;
    }

    return isPlural(end) && !(isPlural(from) && isPlural(to)) ? withIndex(free) : end.reference;
  }

  if (isPlural(from) || isPlural(to)) {
    const note = "Name one element as u[2], and a signal of a bus as bus.speed";
    askFor("Connect", [{ label: "From", value: suggestion(from) }, { label: "To", value: suggestion(to), note }], ends => sheet.document.edit(edit(ends)), "Connect");
  } else {
    await sheet.apply(edit([from.reference, to.reference]));
  }
}

export function recolour(sheet: Sheet): void {
  const wires = sheet.selectedWires, value = `#${wires[0]?.colour.map(part => Math.round(part).toString(16).padStart(2, "0")).join("") ?? ""}`;
  askFor("Colour of the wire", [{ label: "Colour", value, type: "color" }], ([chosen = value]) => sheet.document.edit(wires.map(({ wire }) =>
    ({ kind: "colour", from: wire.from.text, to: wire.to.text, colour: [1, 3, 5].map(start => parseInt(chosen.slice(start, start + 2), 16)) }))));
}

export async function layOutAnew(sheet: Sheet): Promise<void> {
  const diagram = sheet.scene.value?.diagram;
  if (diagram) {
    const geometry = await layOut(diagram, diagram.parts.filter(({ offset }) => offset !== null), usualCorner);
    sheet.camera.value = null;
    await sheet.commit(geometry);
  }
}

/** Writes the automatic layout into the text. */
export async function keepLayout(sheet: Sheet): Promise<void> {
  const scene = sheet.scene.value;
  await sheet.commit({
    placements: new Map(scene?.parts.filter(({ part }) => part.placement === null).map(({ part, placement }) => [part.name, placement])),
    routes: new Map(scene?.wires.filter(({ wire }) => wire.points.length === 0).map(({ key, points }) => [key, points])),
  });
}

export async function openInside(sheet: Sheet): Promise<void> {
  const inside = sheet.selectedParts[0]?.part.className, outer = { path: sheet.document.path, name: sheet.document.view.value?.name ?? "" };
  if (inside !== undefined) {
    await openClass(inside).then(() => { trail.value = [...trail.value, outer]; }, complain);
  }
}
