import { Pause, Play, Settings2, Square } from "lucide";
import type { ModelDocument } from "../documents/ModelDocument";
import { workspace } from "../documents/workspace";
import type { Edit, Experiment } from "../server/types";
import { Button } from "../ui/controls";
import { formatNumber, parseNumber } from "../ui/format";
import { askFor, complain } from "../ui/overlays";
import type { Session } from "./Session";

const experimentFields: [keyof Experiment, string, string][] = [
  ["startTime", "Start time", "In seconds; by default 0"],
  ["stopTime", "Stop time", "By default one second later"],
  ["interval", "Interval", "Between rows; by default a 500th of the run"],
  ["tolerance", "Tolerance", "Relative; by default 1e-6. These four are kept in the model"],
];
const speeds: [number, string][] = [[0, "Full speed"], [100, "100 × real time"], [10, "10 × real time"], [1, "Real time"], [0.1, "1/10 real time"], [0.01, "1/100 real time"]];

function numberIn(text: string): number | null {
  const value = parseNumber(text);
  if (value !== null && !Number.isFinite(value)) {
    throw new RangeError(`${text} is no number. Write it with a point and without a unit.`);
  }

  return value;
}

/** Nothing, if the experiment says so already. */
function experimentEdit(document: ModelDocument, field: keyof Experiment, text: string): Edit[] {
  const value = numberIn(text);
  return value === (document.shownClass.value?.experiment?.[field] ?? null) ? [] : [{ kind: "experiment", name: field.charAt(0).toUpperCase() + field.slice(1), value }];
}

function askSettings(document: ModelDocument): void {
  const { choices } = document.session;
  askFor("Settings of the run", [
    ...experimentFields.map(([field, label, note]) => ({ label, note, value: String(document.shownClass.value?.experiment?.[field] ?? "") })),
    { label: "Step", value: String(choices.value.step ?? ""), note: "Of a fixed-step solver; the quantum of a QSS solver; else the longest" },
    { label: "Seed", value: String(choices.value.seed), note: "Chooses the random numbers" },
    { label: "Record", value: choices.value.select.join(" "), note: "Names, or patterns with *, between spaces; by default all" },
  ], async values => {
    const [step = "", seed = "", select = ""] = values.slice(experimentFields.length);
    choices.value = { ...choices.value, step: numberIn(step), seed: Math.round(numberIn(seed) ?? 0), select: select.split(/\s+/).filter(Boolean) };
    await document.edit(experimentFields.flatMap(([field], index) => experimentEdit(document, field, values[index] ?? "")));
  });
}

function Progress({ session }: { session: Session }) {
  const state = session.state.value, result = session.result.value, isGoing = state === "running" || state === "paused";
  const hasNews = result !== null && result.version.value > 0;
  return (
    <span class="progress" role="status" aria-label="Run state" data-state={state}>
      {state !== "idle" && <progress value={isGoing && hasNews ? result.progress : undefined} />}
      {state === "translating" ? "Translating…" : state === "idle" ? session.outcome.value : `${state === "paused" ? "Paused at" : "Time"} ${formatNumber(result?.time ?? 0, 4)} s`}
    </span>
  );
}

export function RunControls({ document }: { document: ModelDocument }) {
  const { session } = document, state = session.state.value, stopTime = document.shownClass.value?.experiment?.stopTime ?? null;
  const setStopTime = async (text: string) => { await document.edit(experimentEdit(document, "stopTime", text)); };
  return (
    <>
      <Button isPrimary label="Run" keys="Ctrl+Enter" icon={Play} onClick={() => session.run()}>Run</Button>
      <Button label="Pause" icon={Pause} isOn={state === "paused"} disabled={state === "idle" || state === "translating"} onClick={() => { session.togglePause(); }} />
      <Button label="Stop" icon={Square} disabled={state === "idle"} onClick={() => { session.stop(); }} />
      <label class="inline">Stop time
        <input key={`${document.path} ${stopTime}`} class="short" defaultValue={stopTime === null ? "" : formatNumber(stopTime, 17, 1e6)} placeholder="1"
          onChange={event => void setStopTime(event.currentTarget.value).catch(complain)} />
      </label>
      <label class="inline">Solver
        <select value={session.choices.value.solver} onChange={event => { session.choices.value = { ...session.choices.value, solver: event.currentTarget.value }; }}>
          {workspace.value.solvers.map(name => <option key={name}>{name}</option>)}
        </select>
      </label>
      <select aria-label="Pace" value={session.speed.value} disabled={state !== "idle" && session.speed.value === 0}
        onChange={event => { session.pace(Number(event.currentTarget.value)); }}>
        {speeds.map(([speed, label]) => <option key={speed} value={speed}>{label}</option>)}
      </select>
      <Button label="Settings of the run" icon={Settings2} onClick={() => { askSettings(document); }} />
      <Progress session={session} />
    </>
  );
}
