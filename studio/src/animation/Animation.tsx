import { useSignal } from "@preact/signals";
import { ImageDown, Pause, Play, Scan } from "lucide";
import { useEffect, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Result } from "../run/Result";
import { Button, Empty } from "../ui/controls";
import { downloadCanvas } from "../ui/download";
import { counted, formatNumber, lastPart } from "../ui/format";
import { posesAt, reachOf, shapesOf } from "./shapes";
import type { Stage } from "./Stage";

const rates = [0.001, 0.01, 0.1, 0.25, 0.5, 1, 2, 5, 10, 100, 1000];

/** Real time, unless the run would then be over in a blink or take minutes. */
const rateFor = (length: number) => length >= 2 && length <= 120 ? 1 : rates.findLast(rate => length / rate >= 5) ?? 0.001;

function Player({ result, shapes }: { result: Result; shapes: string[] }) {
  const canvas = useRef<HTMLCanvasElement>(null), stage = useSignal<Stage | null>(null), lacksWebGl = useSignal(false);
  const playhead = useSignal(result.startTime), isPlaying = useSignal(true), rate = useSignal(rateFor(result.stopTime - result.startTime));
  const time = Math.max(result.startTime, Math.min(playhead.value, result.time)), poses = posesAt(result, shapes, time), isComplete = result.progress >= 1;
  const frame = () => stage.value?.frame(reachOf(result, shapes));
  useEffect(() => {
    void import("./Stage").then(loaded => { stage.value = canvas.current && new loaded.Stage(canvas.current); }).catch(() => { lacksWebGl.value = true; });
    return () => stage.value?.dispose();
  }, []);
  useLayoutEffect(() => { frame(); }, [stage.value, result.model, isComplete]);
  useLayoutEffect(() => { stage.value?.show(poses); });
  useEffect(() => {
    let last = performance.now(), request = requestAnimationFrame(function advance(now) {
      if (isPlaying.value && stage.value) {
        const next = playhead.value + rate.value * Math.max(0, now - last) / 1000;
        playhead.value = next > result.time && playhead.value >= result.stopTime ? result.startTime : Math.min(next, result.time);
        [last, request] = [now, requestAnimationFrame(advance)];
      }
    });
    return () => { cancelAnimationFrame(request); };
  }, [result, isPlaying.value, stage.value]);
  return lacksWebGl.value ? <Empty>The 3D view needs WebGL, which this browser does not offer.</Empty> : (
    <>
      <div class="stage"><canvas ref={canvas} aria-label="3D view" /></div>
      <div class="options">
        <Button label={isPlaying.value ? "Pause the animation" : "Play the animation"} icon={isPlaying.value ? Pause : Play} onClick={() => { isPlaying.value = !isPlaying.value; }} />
        <input type="range" class="gap" aria-label="Animation time" min={result.startTime} max={result.stopTime} step="any" value={time}
          onInput={event => { [isPlaying.value, playhead.value] = [false, Number(event.currentTarget.value)]; }} />
        <output class="clock" aria-label="Shapes">{formatNumber(time, 4)} s <small>{counted(poses.length, "shape")}</small></output>
        <select aria-label="Animation speed" value={rate.value} onChange={event => { rate.value = Number(event.currentTarget.value); }}>
          {rates.map(offered => <option key={offered} value={offered}>{offered} ×</option>)}
        </select>
        <Button label="Fit the view" icon={Scan} onClick={frame} />
        <Button label="Export as PNG" icon={ImageDown} onClick={() => { downloadCanvas(lastPart(result.model), canvas.current as HTMLCanvasElement); }} />
      </div>
    </>
  );
}

export function Animation({ result }: { result: Result }) {
  const shapes = useMemo(() => shapesOf(result), [result, result.version.value]);
  return shapes.length > 0 ? <Player result={result} shapes={shapes} /> : <Empty>Nothing here has a shape. Add some from EqSim.Visuals, and bind their positions to variables.</Empty>;
}
