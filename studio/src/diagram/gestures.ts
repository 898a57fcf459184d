import { signal } from "@preact/signals";
import type { Box } from "../server/types";
import { reveal } from "../text/editor";
import { follow } from "../ui/drag";
import { notify } from "../ui/overlays";
import { connect, ownParts } from "./commands";
import { boundsOf, distance, nearestOn, overlap, plus, shifted, snap, type Point } from "./geometry";
import { anyWay, route, simplified, withSegmentAt, type Terminal } from "./routing";
import { noGeometry, type Geometry, type Scene, type ScenePort, type SceneWire } from "./scene";
import type { Sheet } from "./Sheet";

/** A wire that is being drawn. */
export const wiring = signal<{ points: Point[]; allowed: Set<string>; refusal: string | null } | null>(null);
export const marquee = signal<Box | null>(null);

/** In pixels: a click may move this far. */
const steadiness = 4;

/** Where a new wire starts or ends: at a port, or on a wire that it then follows to one. */
interface Tap { port: ScenePort; terminal: Terminal; lead: Point[] }

const snapped = ({ x, y }: Point): Point => ({ x: snap(x), y: snap(y) });

/** The value of a data attribute of the element under the pointer, or of one around it. */
export const marked = (target: EventTarget | null, name: string) => (target as Element | null)?.closest(`[data-${name}]`)?.getAttribute(`data-${name}`) ?? null;

/** What one press of the pointer does to a diagram. */
export class Gesture {
  private readonly start: Point;

  constructor(private readonly sheet: Sheet, private readonly scene: Scene, private readonly press: PointerEvent, private readonly pointOf: (event: MouseEvent) => Point) {
    this.start = pointOf(press);
  }

  begin(): void {
    const { target, button, shiftKey } = this.press;
    const port = this.scene.ports.get(marked(target, "port") ?? ""), part = this.scene.parts.find(found => found.part.name === marked(target, "part"))?.part;
    const wire = this.wireAt(target), segment = marked(target, "segment");
    if (button === 1 || (button === 0 && !part && !wire && !shiftKey)) {
      this.pan();
    } else if (port && button === 0) {
      this.drawWire({ port, terminal: port, lead: [] }, () => { this.select(port.part.name, port.part.offset); });
    } else if (part) {
      this.select(part.name, part.offset);
      this.moveSelection();
    } else if (wire && segment !== null && button === 0) {
      this.reshape(point => ({ placements: new Map(), routes: new Map([[wire.key, withSegmentAt(wire.points, Number(segment), snapped(point))]]) }));
    } else if (wire) {
      this.select(wire.key, wire.wire.offset);
      this.drawWire(this.tap(wire, this.start));
    } else {
      this.enclose();
    }
  }

  private wireAt(target: EventTarget | null): SceneWire | undefined { return this.scene.wires.find(({ key }) => key === marked(target, "wire")); }

  private select(name: string, offset: number | null): void {
    const { selection } = this.sheet, adds = this.press.shiftKey || this.press.ctrlKey || this.press.metaKey, isSelected = selection.value.has(name);
    selection.value = !adds ? isSelected ? selection.value : new Set([name]) : new Set(isSelected ? [...selection.value].filter(other => other !== name) : [...selection.value, name]);
    if (offset !== null) {
      reveal(this.sheet.document.editor, offset);
    }
  }

  /** Only the main button drags, and only once the pointer has left its place. */
  private drag(move: (event: PointerEvent) => void, drop: (event: PointerEvent | null) => void, click?: () => void): void {
    let hasMoved = false;
    follow(event => {
      hasMoved ||= this.press.button !== 2 && Math.hypot(event.clientX - this.press.clientX, event.clientY - this.press.clientY) > steadiness;
      if (hasMoved) {
        move(event);
      }
    }, event => { (hasMoved ? drop : click)?.(event); });
  }

  private pan(): void {
    const { camera, selection } = this.sheet;
    this.drag(event => { camera.value &&= { ...camera.value, ...plus(camera.value, plus(this.start, this.pointOf(event), -1)) }; }, () => undefined, () => { selection.value = new Set(); });
  }

  private enclose(): void {
    this.drag(event => { marquee.value = boundsOf([this.start, this.pointOf(event)]); }, event => {
      const box = marquee.value;
      marquee.value = null;
      if (box && event) {
        this.sheet.selection.value = new Set([...this.sheet.selection.value, ...this.scene.parts.filter(({ bounds }) => overlap(bounds, box)).map(({ part }) => part.name)]);
      }
    });
  }

  private reshape(geometryAt: (point: Point) => Geometry): void {
    const below = this.sheet.pending.value;
    this.drag(event => { this.sheet.preview(geometryAt(this.pointOf(event)), below); }, event => {
      if (event) {
        void this.sheet.commit(geometryAt(this.pointOf(event)));
      } else {
        this.sheet.pending.value = noGeometry;
      }
    });
  }

  private moveSelection(): void {
    const names = this.sheet.selection.value;

    // The offsets at which a wire to a part that stays becomes straight.
    const straight = this.scene.wires.flatMap(({ from, to }) =>
      from && to && names.has(from.part.name) !== names.has(to.part.name) ? names.has(to.part.name) ? plus(from, to, -1) : plus(to, from, -1) : []);
    let moved: ReturnType<typeof ownParts> | undefined;
    this.reshape(point => {
      const free = plus(point, this.start, -1), along = (axis: "x" | "y") => straight.find(offset => Math.abs(offset[axis] - free[axis]) < 1.5)?.[axis] ?? snap(free[axis]);
      const offset = { x: along("x"), y: along("y") };
      moved ??= ownParts(this.sheet);
      return this.scene.following(new Map(moved.map(({ part, placement }) => [part.name, shifted(placement, offset)])), offset);
    });
  }

  // A branch is connected to the wire's source, if it has one, and otherwise to the nearer end.
  private tap({ points, from, to }: SceneWire, near: Point): Tap | null {
    if (!from || !to) {
      return null;
    }

    const { point, segment } = nearestOn(points, snapped(near));
    const takesFrom = from.port.isSource || (!to.port.isSource && distance(from, point) <= distance(to, point));
    return { port: takesFrom ? from : to, terminal: { ...point, direction: anyWay }, lead: takesFrom ? points.slice(0, segment + 1) : points.slice(segment + 1).reverse() };
  }

  private drawWire(from: Tap | null, click?: () => void): void {
    if (!from) {
      return;
    }

    let allowed: Set<string> | undefined;
    const attempt = (event: PointerEvent) => {
      const target = document.elementFromPoint(event.clientX, event.clientY), point = this.pointOf(event);
      const port = this.scene.ports.get(marked(target, "port") ?? ""), wire = this.wireAt(target);
      const to = port ? { port, terminal: port, lead: [] } : wire ? this.tap(wire, point) : null;
      const objection = to && this.scene.objection(from.port, to.port);
      const middle = route(from.terminal, to?.terminal ?? { ...snapped(point), direction: anyWay },
        this.scene.obstacles(this.scene.netOf(from.port.reference), this.scene.netOf(to?.port.reference ?? "")));
      return {
        to: to?.port === from.port ? null : to,
        points: simplified([...from.lead, ...middle, ...to?.lead.toReversed() ?? []]),
        refusal: objection && to.port !== from.port ? `${from.port.reference} and ${to.port.reference} cannot be connected: ${objection}.` : null,
      };
    };
    this.drag(event => {
      allowed ??= new Set([...this.scene.ports.values()].filter(port => this.scene.objection(from.port, port) === null).map(({ reference }) => reference));
      wiring.value = { ...attempt(event), allowed };
    }, event => {
      const result = event && attempt(event);
      wiring.value = null;
      if (result?.refusal) {
        notify(result.refusal);
      } else if (result?.to) {
        void connect(this.sheet, from.port, result.to.port, result.points);
      }
    }, click);
  }
}
