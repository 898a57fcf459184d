import { signal } from "@preact/signals";
import type { Result } from "../run/Result";

export const resultTabs = ["Plots", "3D", "Frequency", "Timeline", "Messages"] as const;

/** An XY plot draws the others against its first variable. */
export interface Panel { id: number; kind: "time" | "xy" | "values"; names: string[] }

const mostFirstPanels = 3, mostFirstCurves = 4;

/** How a document's results are looked at. */
export class Board {
  readonly tab = signal<(typeof resultTabs)[number]>("Plots");
  readonly panels = signal<Panel[]>([]);

  /** The panel to which the tree of variables adds. */
  readonly chosenId = signal(0);

  /** The stretch of time that is shown; null for the whole run. */
  readonly window = signal<[number, number] | null>(null);
  readonly cursor = signal<number | null>(null);

  /** What the frequency plots are of. */
  readonly channel = signal({ input: "", output: "", point: "start" });

  private lastId = 0;
  private tabBeforeFailure: (typeof resultTabs)[number] | null = null;

  get chosen(): Panel | undefined { return this.panels.value.find(({ id }) => id === this.chosenId.value) ?? this.panels.value[0]; }

  add(kind: Panel["kind"], names: string[] = []): void {
    this.panels.value = [...this.panels.value, { id: ++this.lastId, kind, names }];
    this.chosenId.value = this.lastId;
    this.tab.value = "Plots";
  }

  remove(panel: Panel): void { this.panels.value = this.panels.value.filter(other => other !== panel); }

  toggle(name: string, panel = this.chosen): void {
    if (!panel) {
      this.add("time", [name]);
      return;
    }

    const names = panel.names.includes(name) ? panel.names.filter(other => other !== name) : [...panel.names, name];
    this.panels.value = this.panels.value.map(other => other === panel ? { ...panel, names } : other);
    this.tab.value = "Plots";
  }

  /** A run that fails brings up its messages, and the next that does not brings back what was shown before. */
  showFailure(hasFailed: boolean): void {
    const shown = this.tab.value, earlier = shown === "Messages" ? this.tabBeforeFailure : shown;
    [this.tab.value, this.tabBeforeFailure] = hasFailed ? ["Messages", earlier] : [earlier ?? shown, null];
  }

  /** If nothing that is plotted is in a new result, starts again with a panel for each unit of the likeliest variables. */
  follow(result: Result, earlier: Result | null): void {
    this.tab.value = this.tab.value === "Messages" && earlier === null ? "Plots" : this.tab.value;
    if (earlier?.startTime !== result.startTime || earlier.stopTime !== result.stopTime) {
      this.window.value = null;
    }

    if (earlier?.model !== result.model || !this.panels.value.some(({ names }) => names.some(name => result.column(name)))) {
      const unitOf = (name: string) => result.column(name)?.unit, units = [...new Set(result.suggested.map(unitOf))].slice(0, mostFirstPanels);
      this.panels.value = units.map(unit => ({ id: ++this.lastId, kind: "time", names: result.suggested.filter(name => unitOf(name) === unit).slice(0, mostFirstCurves) }));
    }
  }
}
