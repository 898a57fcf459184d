import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { follow } from "../ui/drag";
import { formatNumber } from "../ui/format";
import { rangeOf, thinByColumns, thinByPixels, type Range, type Trace } from "./thinning";

/** Okabe and Ito's colours, which stay apart for the colour-blind, less their yellow. */
const colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
export const colourAt = (index: number) => colours[index % colours.length] ?? "";

/** From a stored value to the one that is shown. */
export interface Conversion { scale: number; offset: number }

export interface Curve extends Trace {
  colour: string;
  dashes?: number[];
  width?: number;
  /** Drawn at each point, in place of a line. */
  mark?: "cross" | "ring" | "tick";
  xConversion?: Conversion;
  yConversion?: Conversion;
}

/** These hold for a chart's whole life. */
export interface ChartKind {
  /** The x of every curve rises, only that axis is zoomed, and the other follows what is in view. */
  isFunction: boolean;
  /** The x values are logarithms to the base ten. */
  isLogarithmic?: boolean;
  /** Both axes have one scale, as in the complex plane. */
  isSquare?: boolean;
  /** Charts with the same one share their cursor. */
  group?: string;
}

export interface Window { x?: Range | null; y?: Range | null }

export interface ChartContents {
  curves: Curve[];
  xLabel: string;
  /** Names for the whole numbers of the y axis, which then points down. */
  lanes?: string[];
  window: Window;
  /** Null asks for the whole. */
  zoomed: (window: Required<Window> | null) => void;
  pointed?: (point: { x: number; y: number } | null) => void;
}

const same: Conversion = { scale: 1, offset: 0 };
const forwards = (range: Range, { scale, offset } = same): Range => [range[0] * scale + offset, range[1] * scale + offset];
const backwards = (range: Range, { scale, offset } = same): Range => [(range[0] - offset) / scale, (range[1] - offset) / scale];
const about = (range: Range, centre: number, factor: number): Range => [centre + (range[0] - centre) * factor, centre + (range[1] - centre) * factor];
const middleOf = (range: Range) => (range[0] + range[1]) / 2;
const lengthOf = (range: Range) => range[1] - range[0];
const isResolvable = (range: Range) => lengthOf(range) > 1e-11 * Math.max(Math.abs(range[0]), Math.abs(range[1]));

function enclosing(ranges: Range[], margin: number): Range {
  const range = rangeOf(ranges.flat()), size = Math.abs(range[0]) / 10 || 1;
  return range[0] > range[1] ? [0, 1] : isResolvable(range) ? about(range, middleOf(range), margin) : [range[0] - size, range[1] + size];
}

/** uPlot gives the axes, the cursor and the selection. The curves are drawn here, because each has its own x and is thinned to the view. */
export class Chart {
  private readonly plot: uPlot;
  private readonly observer: ResizeObserver;
  private traces: Trace[] = [];
  private x: Range = [0, 1];
  private y: Range = [0, 1];

  constructor(private readonly holder: HTMLElement, private readonly kind: ChartKind, private contents: ChartContents) {
    const font = "11px system-ui, sans-serif", axis = { font, stroke: "#4a5668", grid: { stroke: "#e8ecf1", width: 1 }, ticks: { stroke: "#c5ccd6", width: 1, size: 4 } };

    // As many digits as tell the ticks apart.
    const numbers = (splits: number[], step: number) => splits.map(value => Math.abs(value) < step / 1e6 ? "0"
      : formatNumber(value, Math.min(15, Math.max(1, 2 + Math.ceil(Math.log10(Math.abs(value) / step))))));
    this.plot = new uPlot({
      width: holder.clientWidth,
      height: holder.clientHeight,
      padding: [8, 20, 0, 0],
      legend: { show: false },
      series: [{}, { paths: () => null, points: { show: false } }],
      scales: { x: { time: false, range: () => this.x }, y: { dir: contents.lanes ? -1 : 1, range: () => this.y } },
      axes: [
        { ...axis, size: 24, space: 64, label: () => this.contents.xLabel, labelFont: font, labelSize: 14, labelGap: -3,
          values: (_plot, splits, _axis, _space, step) => kind.isLogarithmic ? splits.map(value => formatNumber(10 ** value, 3, 1e5)) : numbers(splits, step),
          ...kind.isLogarithmic && { incrs: [0.001, 0.01, 0.1, 0.25, 0.5, 1, 2, 5, 10, 50] } },
        { ...axis, space: 24, size: (_plot, labels: string[] | null) => 16 + 6.4 * Math.max(5, ...labels?.map(label => label.length) ?? []),
          values: (_plot, splits, _axis, _space, step) => this.contents.lanes ? splits.map(lane => this.contents.lanes?.[lane] ?? "") : numbers(splits, step),
          ...contents.lanes && { space: 12, incrs: [1, 2, 5, 10, 20, 50] } },
      ],
      cursor: {
        y: !kind.isFunction,
        points: { show: false },
        drag: { x: true, y: !kind.isFunction, setScale: false, dist: 4 },
        bind: { dblclick: () => null, mousedown: (_plot, _target, handle) => event => event.button === 0 && !event.shiftKey ? handle(event) : null },
        ...kind.group !== undefined && { sync: { key: kind.group, filters: { pub: type => type === "mousemove" || type === "mouseleave" } } },
      },
      hooks: { draw: [() => { this.draw(); }], setSelect: [() => { this.takeSelection(); }] },
    }, [[0, 1], [0, 1]], holder);
    this.listen(this.plot.over);
    this.observer = new ResizeObserver(() => {
      this.plot.setSize({ width: holder.clientWidth, height: holder.clientHeight });
      queueMicrotask(() => { this.show(this.contents); });
    });
    this.observer.observe(holder);
  }

  show(contents: ChartContents): void {
    const { curves, window } = this.contents = contents, width = Math.ceil(this.plot.bbox.width) || 1, height = Math.ceil(this.plot.bbox.height) || 1;
    this.x = window.x && isResolvable(window.x) ? window.x : enclosing(curves.map(curve => forwards(rangeOf(curve.x), curve.xConversion)), this.kind.isFunction ? 1 : 1.1);
    this.traces = curves.map(curve => this.kind.isFunction ? thinByColumns(curve, this.x, Math.ceil(this.holder.clientWidth * uPlot.pxRatio) || 1) : curve);
    this.y = window.y ?? enclosing(this.traces.map((trace, index) => forwards(rangeOf(trace.y), curves[index]?.yConversion)), 1.1);
    if (this.kind.isSquare) {
      const perPixel = Math.max(lengthOf(this.x) / width, lengthOf(this.y) / height);
      this.x = about(this.x, middleOf(this.x), perPixel * width / lengthOf(this.x));
      this.y = about(this.y, middleOf(this.y), perPixel * height / lengthOf(this.y));
    }

    if (!this.kind.isFunction) {
      this.traces = curves.map(curve => curve.x.length < 10_000 ? curve : thinByPixels(curve, backwards(this.x, curve.xConversion), backwards(this.y, curve.yConversion), width, height));
    }

    this.plot.setData([this.x, this.y]);
  }

  destroy(): void {
    this.observer.disconnect();
    this.plot.destroy();
  }

  private listen(area: HTMLElement): void {
    const pointOf = ({ clientX, clientY }: MouseEvent) => {
      const { left, top } = area.getBoundingClientRect();
      return { x: this.plot.posToVal(clientX - left, "x"), y: this.plot.posToVal(clientY - top, "y") };
    };
    area.addEventListener("dblclick", () => { this.contents.zoomed(null); });
    area.addEventListener("pointermove", event => this.contents.pointed?.(pointOf(event)));
    area.addEventListener("pointerleave", () => this.contents.pointed?.(null));
    area.addEventListener("wheel", event => {
      const point = pointOf(event), factor = event.deltaY > 0 ? 1.25 : 0.8;
      event.preventDefault();
      this.zoom(about(this.x, point.x, factor), about(this.y, point.y, factor));
    }, { passive: false });
    area.addEventListener("pointerdown", press => {
      if (press.shiftKey || press.button === 1) {
        const { x, y } = this, slid = (range: Range, share: number) => forwards(range, { scale: 1, offset: share * lengthOf(range) });
        follow(moved => { this.zoom(slid(x, (press.clientX - moved.clientX) / area.clientWidth), slid(y, (moved.clientY - press.clientY) / area.clientHeight)); });
      }
    });
  }

  private zoom(x: Range, y: Range): void {
    if (isResolvable(x) && (this.kind.isFunction || isResolvable(y))) {
      this.contents.zoomed({ x, y: this.kind.isFunction ? null : y });
    }
  }

  private takeSelection(): void {
    const { left, top, width, height } = this.plot.select;
    this.plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    this.zoom([this.plot.posToVal(left, "x"), this.plot.posToVal(left + width, "x")], [this.plot.posToVal(top + height, "y"), this.plot.posToVal(top, "y")]);
  }

  private draw(): void {
    const { ctx: pen, bbox: area } = this.plot, ratio = uPlot.pxRatio, size = 4 * ratio;
    pen.save();
    pen.beginPath();
    pen.rect(area.left, area.top, area.width, area.height);
    pen.clip();
    pen.lineJoin = "bevel";
    this.traces.forEach(({ x, y }, index) => {
      const { colour, dashes = [], width = 1.5, mark, xConversion = same, yConversion = same } = this.contents.curves[index] ?? { colour: "" };

      // A stroke that is wider than a pixel is slow to draw, and adds nothing where a curve fills the plot.
      const isDense = x.length > 2 * area.width;
      pen.beginPath();
      pen.setLineDash(isDense ? [] : dashes.map(length => length * ratio));
      [pen.strokeStyle, pen.lineWidth, pen.globalAlpha] = [colour, isDense && !mark ? 1 : width * ratio, dashes.length > 0 ? 0.65 : 1];
      for (let row = 0, isDown = false; row < x.length; row++) {
        const left = this.plot.valToPos((x[row] ?? NaN) * xConversion.scale + xConversion.offset, "x", true);
        const top = this.plot.valToPos((y[row] ?? NaN) * yConversion.scale + yConversion.offset, "y", true);
        const exists = Number.isFinite(left + top);
        if (exists && mark) {
          drawMark(pen, mark, left, top, size);
        } else if (exists) {
          pen[isDown ? "lineTo" : "moveTo"](left, top);
        }

        isDown = exists;
      }

      pen.stroke();
    });
    pen.restore();
  }
}

function drawMark(pen: CanvasRenderingContext2D, mark: Curve["mark"], left: number, top: number, size: number): void {
  if (mark === "ring") {
    pen.moveTo(left + size, top);
    pen.arc(left, top, size, 0, 2 * Math.PI);
    return;
  }

  for (const slant of mark === "cross" ? [size, -size] : [0]) {
    pen.moveTo(left - slant, top - size);
    pen.lineTo(left + slant, top + size);
  }
}
