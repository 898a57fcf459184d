import { useSignal } from "@preact/signals";
import { FileDown, X } from "lucide";
import type { Result } from "../run/Result";
import type { Session } from "../run/Session";
import { Button, Empty } from "../ui/controls";
import { formatNumber, lastPart } from "../ui/format";
import type { Board, Panel } from "./Board";
import { colourAt, type ChartContents, type Curve, type Window } from "./Chart";
import { exportCsv } from "./csv";
import { Figure, Key, Plot } from "./Figure";

interface PanelProps { panel: Panel; board: Board; results: Result[] }

const dashPatterns = [[6, 4], [2, 3], [10, 3, 2, 3]];

export const dashesOf = (run: number) => run === 0 ? [] : dashPatterns[(run - 1) % dashPatterns.length];

const withUnit = (name: string, result?: Result) => result?.column(name)?.unit ? `${name} [${result.column(name)?.unit}]` : name;

/** Reading the version makes the caller follow the runs as they grow. */
const recording = (results: Result[], name: string) => results.filter(result => result.version.value > 0 && result.column(name));

/** The parts of a chart whose x axis is the time that all such charts share. */
export function timeAxis(board: Board, results: Result[]): Omit<ChartContents, "curves"> {
  return {
    xLabel: "time [s]",
    window: { x: board.window.value ?? [Math.min(...results.map(({ startTime }) => startTime)), Math.max(...results.map(({ horizon }) => horizon))] },
    zoomed: window => { board.window.value = window?.x ?? null; },
    pointed: point => { board.cursor.value = point?.x ?? null; },
  };
}

/** The value in each run at the cursor, or else its last. */
function Reading({ name, board, results }: { name: string; board: Board; results: Result[] }) {
  const readings = recording(results, name).map(result => formatNumber(result.shownAt(name, board.cursor.value ?? result.time)));
  return <output aria-label={name}>{readings[0]}{readings.slice(1).map((reading, run) => <small key={run}> {reading}</small>)}</output>;
}

function curvesOf(names: string[], results: Result[], abscissa?: string): Curve[] {
  return names.flatMap((name, index) => recording(results, name).filter(result => abscissa === undefined || result.column(abscissa)).map(result => ({
    x: abscissa === undefined ? result.times : result.values(abscissa),
    y: result.values(name),
    xConversion: result.column(abscissa ?? ""),
    yConversion: result.column(name),
    colour: colourAt(index),
    dashes: dashesOf(results.indexOf(result)),
  })));
}

function TimePlot({ panel, board, results }: PanelProps) {
  return <Plot kind={{ isFunction: true, group: "time" }} curves={curvesOf(panel.names, results)} {...timeAxis(board, results)} />;
}

function XyPlot({ panel: { names: [abscissa = "", ...names] }, results, pointed }: PanelProps & Pick<ChartContents, "pointed">) {
  const window = useSignal<Window>({});
  return (
    <Plot kind={{ isFunction: false }} curves={curvesOf(names, results, abscissa)} xLabel={withUnit(abscissa, results[0])} window={window.value}
      zoomed={zoomed => { window.value = zoomed ?? {}; }} pointed={pointed} />
  );
}

function Displays({ panel, board, results }: PanelProps) {
  return (
    <div class="displays">
      {panel.names.map(name => <div key={name}><span>{withUnit(name, results[0])}</span><Reading name={name} board={board} results={results} /></div>)}
    </div>
  );
}

function PanelFigure(props: PanelProps) {
  const { panel, board, results } = props, { kind, names } = panel, latest = results[0] as Result, pointer = useSignal("");
  const isEmpty = names.length < (kind === "xy" ? 2 : 1);
  const legend = kind === "values" ? "Values" : (kind === "xy" ? names.slice(1) : names).map((name, index) => (
    <Key key={name} colour={colourAt(index)} label={withUnit(name, latest)}>{kind === "time" && <Reading name={name} board={board} results={results} />}</Key>
  ));
  const buttons = (
    <>
      <Button label="Export these variables as CSV" icon={FileDown} onClick={() => { exportCsv(latest, names); }} />
      <Button label="Remove the panel" icon={X} onClick={() => { board.remove(panel); }} />
    </>
  );
  return (
    <Figure name={kind === "values" ? undefined : lastPart(latest.model)} legend={<>{legend}<small>{pointer}</small></>} buttons={buttons}
      isChosen={board.chosen === panel && board.panels.value.length > 1} choose={() => { board.chosenId.value = panel.id; }}>
      {isEmpty ? <Empty>{kind === "xy" ? "Tick the variable for x, then those for y." : "Tick variables on the left."}</Empty>
        : kind === "time" ? <TimePlot {...props} />
          : kind === "xy" ? <XyPlot {...props} pointed={point => { pointer.value = point ? `${formatNumber(point.x, 4)}, ${formatNumber(point.y, 4)}` : ""; }} />
            : <Displays {...props} />}
    </Figure>
  );
}

export function Panels({ session: { board, results } }: { session: Session }) {
  return board.panels.value.length === 0 ? <Empty>Tick variables on the left.</Empty> : (
    <div class="figures">{board.panels.value.map(panel => <PanelFigure key={panel.id} panel={panel} board={board} results={results.value} />)}</div>
  );
}
