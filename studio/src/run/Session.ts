import { batch, computed, signal } from "@preact/signals";
import type { ModelDocument } from "../documents/ModelDocument";
import { Board } from "../results/Board";
import { api, diagnosticsOf, job, type Action } from "../server/api";
import type { Diagnostic, Knob, RunChoices, RunReport, Subject } from "../server/types";
import { complain, notify } from "../ui/overlays";
import { Result } from "./Result";

/** In milliseconds. A run that is over by then replaces the one before in one piece, so that a slider's plot does not flicker. */
const briefRun = 250;

const isWithin = (name: string, part: string) => name === part || name.startsWith(`${part}.`) || name.startsWith(`${part}[`);

interface Going { id: string; since: number; isStarted: boolean; isStopped: boolean }

/** The runs of one document. */
export class Session {
  readonly choices = signal<RunChoices>({ solver: "auto", step: null, seed: 0, select: [] });

  /** Values that the user has given in place of the model's, as text. */
  readonly settings = signal<Record<string, string>>({});

  /** Simulated seconds in a real one; zero for as many as can be. */
  readonly speed = signal(0);
  readonly state = signal<"idle" | "translating" | "running" | "paused">("idle");
  readonly outcome = signal("");
  readonly result = signal<Result | null>(null);
  readonly kept = signal<Result[]>([]);

  /** The latest first. */
  readonly results = computed(() => [...new Set([this.result.value ?? [], this.kept.value].flat())]);
  readonly knobs = signal<Knob[]>([]);
  readonly diagnostics = signal<Diagnostic[]>([]);
  readonly board = new Board();

  /** What the latest run was made from. */
  subject: Subject | null = null;

  private runCount = 0;
  private current: Going | null = null;
  private next: { mayReuse: boolean } | null = null;

  constructor(private readonly document: ModelDocument) {}

  /** If one is going, it follows that one, and of several that wait only the last is made. */
  async run(mayReuse = false): Promise<void> {
    this.next = { mayReuse: mayReuse && this.next?.mayReuse !== false };
    const going = this.current;
    if (going) {
      setTimeout(() => { if (this.current === going) { this.interrupt(); } }, going.since + briefRun - performance.now());
      return;
    }

    for (let order = this.takeNext(); order; order = this.takeNext()) {
      await this.perform(order.mayReuse);
    }
  }

  stop(): void {
    this.next = null;
    this.interrupt();
  }

  togglePause(): void {
    const isPaused = this.state.value === "paused";
    this.state.value = isPaused ? "running" : "paused";
    this.control(isPaused ? "resume" : "pause");
  }

  pace(speed: number): void {
    this.speed.value = speed;
    this.control("speed", speed);
  }

  /** An input changes within the run that is going. Anything else needs another run. */
  turn(knob: Knob, value: number): void {
    const text = knob.type === "boolean" ? String(value !== 0) : knob.literals[value - 1] ?? String(value);
    this.settings.value = { ...this.settings.value, [knob.name]: text };
    if (knob.isInput && this.current?.isStarted && performance.now() - this.current.since > briefRun) {
      this.control("set", value, knob.name);
    } else {
      void this.run(true);
    }
  }

  forget(names: string[]): void {
    this.settings.value = Object.fromEntries(Object.entries(this.settings.value).filter(([name]) => !names.includes(name)));
  }

  /** The settings within components that have gone would fail the next run. */
  forgetParts(parts: string[]): void { this.forget(Object.keys(this.settings.value).filter(name => parts.some(part => isWithin(name, part)))); }

  async plotPart(name: string): Promise<void> {
    if (!this.result.value) {
      await this.run();
    }

    const names = this.result.value?.columns.map(column => column.name).filter(full => isWithin(full, name)) ?? [];
    const own = names.filter(full => !full.slice(name.length + 1).includes("."));
    this.board.add("time", (own.length > 0 ? own : names).slice(0, 8));
  }

  private takeNext() {
    const order = this.next;
    this.next = null;
    return order;
  }

  private interrupt(): void {
    if (this.current) {
      this.current.isStopped = true;
      this.control("stop");
    }
  }

  private control(action: Action, value?: number, name?: string): void {
    if (this.current?.isStarted) {
      api.control(this.current.id, action, value, name).catch(complain);
    }
  }

  private async perform(mayReuse: boolean): Promise<void> {
    const run: Going = this.current = { id: crypto.randomUUID(), since: performance.now(), isStarted: false, isStopped: false };
    this.state.value = "translating";
    await this.document.settled();
    const shown = this.document.shownClass.value, problems = this.document.viewProblems.value;
    if (problems.length > 0 || !shown?.canRun) {
      notify(problems[0]?.message ?? "There is no model here that can be run.");
      [this.current, this.state.value] = [null, "idle"];
      return;
    }

    this.settings.value = this.subject && this.subject.model !== shown.name ? {} : this.settings.value;
    this.subject = { sources: this.document.sources, model: shown.name, choices: this.choices.value, settings: this.settings.value, mayReuse };
    const changes = [...this.subject.choices.solver === "auto" ? [] : [this.subject.choices.solver], ...Object.entries(this.subject.settings).map(entry => entry.join("="))];
    const result = new Result(mayReuse && !this.kept.value.includes(this.result.value as Result) ? this.runCount ||= 1 : ++this.runCount, shown.name, changes.join(", "));
    const diagnostics = await job<RunReport>("run", { id: run.id, subject: this.subject, speed: this.speed.value }, {
      started: () => {
        run.isStarted = true;
        if (run.isStopped) {
          this.control("stop");
        }
      },
      report: report => {
        result.take(report);
        if (report.knobs) {
          [this.knobs.value, this.state.value] = [report.knobs, "running"];
        }

        if (this.speed.value > 0 || performance.now() - run.since > briefRun) {
          this.present(result);
        }
      },
      rows: values => { result.append(values); },
    }).catch(diagnosticsOf);
    batch(() => {
      const hasFailed = diagnostics.some(({ severity }) => severity === "error");
      this.present(result);
      [this.current, this.state.value, this.diagnostics.value] = [null, "idle", diagnostics];
      this.outcome.value = hasFailed ? "Failed" : run.isStopped ? "Stopped" : `${result.wasReused ? "Rerun" : "Done"} in ${((performance.now() - run.since) / 1000).toFixed(2)} s`;
      this.board.showFailure(hasFailed);
    });
  }

  private present(result: Result): void {
    if (result.rows > 0 && this.result.value !== result) {
      batch(() => {
        this.board.follow(result, this.result.value);
        this.result.value = result;
      });
    }
  }
}
