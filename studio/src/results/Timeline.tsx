import type { Result } from "../run/Result";
import type { Happening } from "../server/types";
import { Empty } from "../ui/controls";
import { counted, formatNumber } from "../ui/format";
import type { Board } from "./Board";
import { colourAt, type Curve } from "./Chart";
import { Figure, Plot } from "./Figure";
import { timeAxis } from "./Panels";

const kinds: Record<string, string> = { time: "Time event", state: "State event", input: "Input", configuration: "Configuration" };
const mostLifetimes = 30, mostListed = 300;

/** The times at which each member or dynamic component comes and goes, in turn. */
function lifetimesOf({ happenings, startTime, time: now }: Result): Map<string, number[]> {
  const lifetimes = new Map<string, number[]>();
  for (const { time, added, removed } of happenings) {
    added.forEach(name => lifetimes.set(name, [...lifetimes.get(name) ?? [], time]));
    removed.forEach(name => lifetimes.set(name, [...lifetimes.get(name) ?? [startTime], time]));
  }

  return new Map([...lifetimes].slice(0, mostLifetimes).map(([name, times]) => [name, times.length % 2 === 0 ? times : [...times, now]]));
}

function describe({ causes, added, removed }: Happening): string {
  const signed = (sign: string, names: string[]) => names.filter(name => !causes.some(cause => cause.endsWith(` ${name}`))).map(name => `${sign} ${name}`);
  return [...causes, ...signed("+", added), ...signed("−", removed)].join(", ");
}

export function Timeline({ board, result }: { board: Board; result: Result }) {
  if (result.version.value === 0 || result.happenings.length === 0) {
    return <Empty>This run has no events.</Empty>;
  }

  const present = Object.keys(kinds).filter(kind => result.happenings.some(happening => happening.kind === kind)), lifetimes = lifetimesOf(result);
  const lanes = [...present.map(kind => kinds[kind] ?? kind), ...lifetimes.keys()];
  const marks = present.map((kind, lane): Curve => {
    const x = result.happenings.filter(happening => happening.kind === kind).map(({ time }) => time);
    return { x, y: x.map(() => lane), colour: colourAt(lane), mark: "tick" };
  });
  const bars = [...lifetimes.values()].flatMap((times, index) => times.flatMap((start, turn): Curve[] =>
    turn % 2 === 0 ? [{ x: [start, times[turn + 1] ?? start], y: [present.length + index, present.length + index], colour: "#7f9cbd", width: 7 }] : []));
  const axis = timeAxis(board, [result]), [from, to] = board.window.value ?? [-Infinity, Infinity], listed = result.happenings.filter(({ time }) => from <= time && time <= to);
  const summary = counted(result.happeningCount, "event") + (result.happeningCount > result.happenings.length ? `, of which the first ${result.happenings.length} are shown` : "");
  return (
    <div class="figures">
      <Figure name="timeline" legend={summary}>
        <Plot kind={{ isFunction: true }} curves={[...marks, ...bars]} lanes={lanes} {...axis} window={{ ...axis.window, y: [-0.6, lanes.length - 0.4] }} />
      </Figure>
      <figure class="scrolling">
        <table class="listing" aria-label="Events">
          {listed.slice(0, mostListed).map((happening, row) => (
            <tr key={row}><td class="number">{formatNumber(happening.time, 8)}</td><th>{kinds[happening.kind]}</th><td>{describe(happening)}</td></tr>
          ))}
        </table>
        {listed.length > mostListed && <Empty>Zoom in to list {counted(listed.length - mostListed, "other")}.</Empty>}
      </figure>
    </div>
  );
}
