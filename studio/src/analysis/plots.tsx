import { useSignal } from "@preact/signals";
import { colourAt, type Curve, type Window } from "../results/Chart";
import { Figure, Key, Plot } from "../results/Figure";
import { countUpTo } from "../run/Result";
import type { Analysis, Numbers, PlanePoints } from "../server/types";
import { formatNumber } from "../ui/format";

const guide = "#8893a3";

const finite = (values: Numbers) => values.map(value => value ?? NaN);
const traceOf = ({ x, y }: PlanePoints) => ({ x: finite(x), y: finite(y) });
const complex = (x: number, y: number) => `${formatNumber(x, 4)} ${y < 0 ? "−" : "+"} ${formatNumber(Math.abs(y), 4)}i`;

export function Bode({ analysis }: { analysis: Analysis }) {
  const window = useSignal<Window>({}), cursor = useSignal<number | null>(null), x = finite(analysis.frequencies).map(Math.log10);
  const row = cursor.value === null ? null : Math.max(0, countUpTo(x, cursor.value) - 1);
  const halves = [["Gain [dB]", analysis.decibels, analysis.margins.phaseCrossover], ["Phase [°]", analysis.phases, analysis.margins.gainCrossover]] as const;
  return (
    <>
      {halves.map(([label, values, crossover], half) => {
        const y = finite(values), at = countUpTo(x, Math.log10(crossover ?? NaN) + 1e-9) - 1;
        return (
          <Figure key={label} name="bode" legend={
            <Key colour={colourAt(half)} label={label}>{row !== null && <output>{formatNumber(y[row] ?? NaN, 4)} at {formatNumber(10 ** (x[row] ?? NaN), 4)} rad/s</output>}</Key>
          }>
            <Plot kind={{ isFunction: true, isLogarithmic: true, group: "frequency" }} xLabel="frequency [rad/s]" window={window.value}
              curves={[{ x, y, colour: colourAt(half) }, { x: [x[at] ?? NaN], y: [y[at] ?? NaN], colour: "#333333", mark: "ring" }]}
              zoomed={zoomed => { window.value = zoomed ?? {}; }} pointed={point => { cursor.value = point?.x ?? null; }} />
          </Figure>
        );
      })}
    </>
  );
}

interface PlaneProps {
  name: string;
  curves: Curve[];
  whole?: Window;
  /** The curves that the cursor reads, and what it says of one of their points. */
  read: Curve[];
  describe: (index: number) => string;
}

function Plane({ name, curves, whole = {}, read, describe }: PlaneProps) {
  const window = useSignal<Window | null>(null), reading = useSignal("");
  function point(target: { x: number; y: number } | null) {
    const points = read.flatMap(({ x, y }) => Array.from(x, (real, index) => ({ real, imaginary: y[index] ?? NaN, index })))
      .filter(({ real, imaginary }) => Number.isFinite(real + imaginary));
    const away = ({ real, imaginary }: (typeof points)[number]) => Math.hypot(real - (target?.x ?? 0), imaginary - (target?.y ?? 0));
    const nearest = target && points.length > 0 ? points.reduce((best, next) => away(next) < away(best) ? next : best) : null;
    reading.value = nearest ? `${complex(nearest.real, nearest.imaginary)} at ${describe(nearest.index)}` : "";
  }

  return (
    <Figure name={name} legend={<Key colour={colourAt(0)} label={name}><output>{reading}</output></Key>}>
      <Plot kind={{ isFunction: false, isSquare: true }} curves={curves} xLabel="real part" window={window.value ?? whole} zoomed={zoomed => { window.value = zoomed; }} pointed={point} />
    </Figure>
  );
}

export function Nyquist({ analysis }: { analysis: Analysis }) {
  const curve = { ...traceOf(analysis.nyquist), colour: colourAt(0) };
  const curves: Curve[] = [curve, { ...curve, y: curve.y.map(value => -value), dashes: [5, 4] }, { x: [-1], y: [0], colour: colourAt(1), mark: "cross" }];
  return <Plane name="Nyquist plot" curves={curves} read={[curve]} describe={index => `${formatNumber(analysis.frequencies[index] ?? NaN, 4)} rad/s`} />;
}

export function RootLocus({ analysis: { branches = [], gains = [], radius = 1, poles, zeros, sampleTime } }: { analysis: Analysis }) {
  const paths = branches.map((branch, index): Curve => ({ ...traceOf(branch), colour: colourAt(index) }));
  const turns = Array.from({ length: 121 }, (_, step) => step * Math.PI / 60);

  // Poles are stable to the left of the imaginary axis, or within the unit circle if the model is sampled.
  const border = sampleTime === null ? { x: [0, 0], y: [-100 * radius, 100 * radius] } : { x: turns.map(Math.cos), y: turns.map(Math.sin) };
  const curves: Curve[] = [{ ...border, colour: guide, width: 1 }, ...paths, { ...traceOf(poles), colour: "#333333", mark: "cross" }, { ...traceOf(zeros), colour: "#333333", mark: "ring" }];
  return (
    <Plane name="Root locus" curves={curves} whole={{ x: [-radius, radius], y: [-radius, radius] }} read={paths} describe={index => `gain ${formatNumber(gains[index] ?? NaN, 4)}`} />
  );
}
