import { batch, computed, effect, signal, untracked } from "@preact/signals";
import type { ModelDocument } from "../documents/ModelDocument";
import type { Diagram, Edit } from "../server/types";
import { complain } from "../ui/overlays";
import { centreOf, flatten, grown, type Point } from "./geometry";
import { layOut } from "./layout";
import { newGeometry, noGeometry, Scene, type Geometry, type SceneWire } from "./scene";

/** The point of the diagram in the middle of the pane, and the pixels to a unit. */
export interface Camera extends Point { scale: number }

export const usualCorner = { x: -100, y: 100 };

/** What the diagram pane knows of a document beyond its text: the selection, the camera, and geometry that is not written yet. */
export class Sheet {
  /** Names of parts and keys of wires. */
  readonly selection = signal<ReadonlySet<string>>(new Set());

  /** Null fits the whole diagram into the pane. */
  readonly camera = signal<Camera | null>(null);
  readonly pending = signal(noGeometry);
  readonly scene = computed(() => {
    const diagram = this.document.view.value?.diagram;
    return diagram ? new Scene(diagram, this.pending.value, this.automatic.value) : null;
  });

  /** Of the pane, in pixels. */
  readonly size = signal({ width: 600, height: 400 });
  readonly fitted = computed((): Camera => {
    const bounds = this.scene.value?.bounds, box = grown(bounds && bounds.x1 <= bounds.x2 ? bounds : { x1: -70, y1: -40, x2: 70, y2: 40 }, 12);
    const { width, height } = this.size.value;
    return { ...centreOf(box), scale: Math.max(0.02, Math.min(width / (box.x2 - box.x1), height / (box.y2 - box.y1), 4)) };
  });

  readonly shownCamera = computed(() => this.camera.value ?? this.fitted.value);

  private readonly automatic = signal(newGeometry());
  private shownName: string | null = null;

  constructor(readonly document: ModelDocument) {
    effect(() => {
      const view = document.view.value;
      untracked(() => {
        if (view?.name !== this.shownName) {
          this.reset(view?.name ?? null);
        }

        if (view?.diagram) {
          this.placeTheRest(view.diagram).catch(complain);
        }
      });
    });
  }

  get selectedParts() { return this.scene.value?.parts.filter(({ part }) => this.selection.value.has(part.name)) ?? []; }

  get selectedWires() { return this.scene.value?.wires.filter(({ key }) => this.selection.value.has(key)) ?? []; }

  /** Shows a geometry, on top of what is pending already. */
  preview({ placements, routes }: Geometry, below = this.pending.peek()): void {
    this.pending.value = { placements: new Map([...below.placements, ...placements]), routes: new Map([...below.routes, ...routes]) };
  }

  /** Shows a geometry at once, and writes what the class itself declares into the text. */
  async commit(geometry: Geometry): Promise<void> {
    this.preview(geometry);
    const shown = this.pending.peek(), scene = this.scene.peek();
    const routed = ({ key, wire, points }: SceneWire): Edit[] =>
      geometry.routes.has(key) && wire.offset !== null ? [{ kind: "route", from: wire.from.text, to: wire.to.text, points: flatten(points) }] : [];
    await this.apply([
      ...scene?.parts.flatMap(({ part, placement }): Edit[] => geometry.placements.has(part.name) && part.offset !== null ? [{ kind: "place", name: part.name, placement }] : []) ?? [],
      ...scene?.wires.flatMap(routed) ?? [],
    ]);
    if (this.pending.peek() === shown) {
      this.pending.value = noGeometry;
    }
  }

  /** Tells the user if the edits cannot be made. */
  async apply(edits: Edit[], selection?: string[]): Promise<void> {
    try {
      await this.document.edit(edits);
      this.selection.value = selection ? new Set(selection) : this.selection.value;
    } catch (thrown) {
      complain(thrown);
    }
  }

  /** A part that is renamed stays where the automatic layout has put it. */
  carryOver(name: string, newName: string): void {
    const { placements } = this.automatic.peek(), placement = placements.get(name);
    if (placement) {
      placements.set(newName, placement);
    }
  }

  private reset(name: string | null): void {
    this.shownName = name;
    batch(() => {
      this.selection.value = new Set();
      this.camera.value = null;
      this.automatic.value = newGeometry();
    });
  }

  // A few strays go below the rest. If most parts have no placement, all take part in the layout, so that it stays the same as they get theirs.
  private async placeTheRest(diagram: Diagram): Promise<void> {
    const unplaced = diagram.parts.filter(({ placement }) => placement === null);
    if (unplaced.every(({ name }) => this.automatic.value.placements.has(name))) {
      return;
    }

    const areFew = unplaced.length * 2 < diagram.parts.length, { x1, y1 } = new Scene(diagram, noGeometry, newGeometry()).bounds;
    const geometry = await layOut(diagram, areFew ? unplaced : diagram.parts, areFew ? { x: x1, y: y1 - 14 } : usualCorner);
    if (this.document.view.value?.diagram === diagram) {
      this.automatic.value = geometry;
    }
  }
}
