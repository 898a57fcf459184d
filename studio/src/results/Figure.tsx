import { ImageDown } from "lucide";
import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { Button } from "../ui/controls";
import { downloadCanvas } from "../ui/download";
import { Chart, type ChartContents, type ChartKind } from "./Chart";

export function Plot({ kind, ...contents }: ChartContents & { kind: ChartKind }) {
  const holder = useRef<HTMLDivElement>(null), chart = useRef<Chart>(null);
  useLayoutEffect(() => { (chart.current ??= new Chart(holder.current as HTMLElement, kind, contents)).show(contents); });
  useEffect(() => () => chart.current?.destroy(), []);
  return <div class="plot" ref={holder} />;
}

/** A curve's entry in a legend. */
export function Key({ colour, label, children }: { colour: string; label: string; children?: ComponentChildren }) {
  return <span class="key" data-label={label} data-colour={colour}><i style={{ background: colour }} />{label}{children}</span>;
}

/** The plot as it is seen, on white, below its legend. */
function exportPicture(figure: Element, name: string): void {
  const plot = figure.querySelector("canvas"), picture = document.createElement("canvas"), pen = picture.getContext("2d"), ratio = devicePixelRatio, line = 18 * ratio;
  const keys = [...figure.querySelectorAll<HTMLElement>(".key")].map(({ dataset }) => dataset);
  if (!plot || !pen) {
    return;
  }

  [picture.width, picture.height] = [plot.width, plot.height + line * (keys.length + 0.5)];
  pen.fillStyle = "white";
  pen.fillRect(0, 0, picture.width, picture.height);
  pen.drawImage(plot, 0, picture.height - plot.height);
  pen.font = `${12 * ratio}px system-ui, sans-serif`;
  keys.forEach(({ label = "", colour = "" }, row) => {
    pen.fillStyle = colour;
    pen.fillText(`— ${label}`, 3 * line, line * (row + 1));
  });
  downloadCanvas(name, picture);
}

interface FigureProps {
  /** For its picture's file. Without one it has no picture. */
  name?: string;
  legend: ComponentChildren;
  buttons?: ComponentChildren;
  isChosen?: boolean;
  choose?: () => void;
  children: ComponentChildren;
}

export function Figure({ name, legend, buttons, isChosen, choose, children }: FigureProps) {
  const element = useRef<HTMLElement>(null);
  return (
    <figure ref={element} class={isChosen ? "chosen" : ""} onPointerDown={choose}>
      <figcaption>
        <div class="legend">{legend}</div>
        {name !== undefined && <Button label="Export as PNG" icon={ImageDown} onClick={() => { exportPicture(element.current as Element, name); }} />}
        {buttons}
      </figcaption>
      {children}
    </figure>
  );
}
