import { useComputed, useSignal, useSignalEffect } from "@preact/signals";
import { useLayoutEffect, useRef } from "preact/hooks";
import { draggedClass } from "../library/Palette";
import { showMenu } from "../ui/overlays";
import { actionsOf, takeKey } from "./actions";
import { addPart, openInside } from "./commands";
import { Drawing, pointList, rectangle } from "./Drawing";
import { centreOf, boundsOf, distance, grown, plus, segmentsOf, type Point } from "./geometry";
import { Gesture, marked, marquee, wiring } from "./gestures";
import { showParameters } from "./ParameterDialog";
import type { Scene } from "./scene";
import type { Sheet } from "./Sheet";

const restBeforeDrawing = 150, mostDrawnAtOnce = 40;

/** What the pointer can take hold of. It lies over the drawing, and shows only as selection and hover. */
function Handles({ sheet, scene }: { sheet: Sheet; scene: Scene }) {
  const selection = sheet.selection.value, allowed = useComputed(() => wiring.value?.allowed).value;
  const stateOf = (name: string) => selection.has(name) ? "selected" : "";
  return (
    <g class="handles">
      {scene.parts.map(({ part, bounds }) => (
        <rect key={part.name} data-part={part.name} class={stateOf(part.name)} {...rectangle(bounds)} rx="1"><title>{`${part.className} ${part.name}\n${part.description}`}</title></rect>
      ))}
      {scene.wires.map(({ key, points }) => <polyline key={key} data-wire={key} class={stateOf(key)} points={pointList(points)} />)}
      {[...scene.ports.values()].map(({ reference, part, port, x, y }) => (
        <circle key={reference} data-port={reference} data-part={part.name} class={allowed ? allowed.has(reference) ? "allowed" : "refused" : ""} cx={x} cy={y} r="2.4">
          <title>{`${reference}: ${port.description}`}</title>
        </circle>
      ))}
      {sheet.selectedWires.flatMap(({ key, points }) => segmentsOf(points).map(({ from, to }, index) => distance(from, to) > 6 && (
        <rect key={`${key} ${index}`} data-wire={key} data-segment={index} {...rectangle(grown(boundsOf([centreOf(boundsOf([from, to]))]), 1.1))} />
      )))}
    </g>
  );
}

function Sketches() {
  return (
    <g class="sketches">
      {wiring.value && <polyline class={wiring.value.refusal ? "refused" : ""} points={pointList(wiring.value.points)} />}
      {marquee.value && <rect {...rectangle(marquee.value)} />}
    </g>
  );
}

export function zoom(sheet: Sheet, factor: number, about?: Point): void {
  const camera = sheet.shownCamera.value, scale = Math.min(40, Math.max(0.02, camera.scale * factor)), fixed = about ?? camera;
  sheet.camera.value = { ...plus(fixed, plus(camera, fixed, -1), camera.scale / scale), scale };
}

/**
 * Both are bound to attributes, so that panning and zooming render nothing anew. Drawing many parts at another scale takes several frames,
 * so while the camera moves the browser only stretches the picture that it has.
 */
function useTransforms(sheet: Sheet) {
  const drawn = useSignal(sheet.shownCamera.peek());
  useSignalEffect(() => {
    const camera = sheet.shownCamera.value, draw = () => { drawn.value = camera; }, timer = setTimeout(draw, restBeforeDrawing);
    if (sheet.camera.value === null || (sheet.scene.peek()?.parts.length ?? 0) <= mostDrawnAtOnce) {
      draw();
    }

    return () => { clearTimeout(timer); };
  });
  return {
    transform: useComputed(() => {
      const { x, y, scale } = drawn.value, { width, height } = sheet.size.value;
      return `translate(${width / 2} ${height / 2}) scale(${scale} ${-scale}) translate(${-x} ${-y})`;
    }),
    stretch: useComputed(() => {
      const from = drawn.value, to = sheet.shownCamera.value;
      return from === to ? "" : `will-change: transform; transform: translate(${(from.x - to.x) * to.scale}px, ${(to.y - from.y) * to.scale}px) scale(${to.scale / from.scale})`;
    }),
  };
}

export function Canvas({ sheet, scene }: { sheet: Sheet; scene: Scene }) {
  const element = useRef<HTMLDivElement>(null), isTarget = useSignal(false);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => { sheet.size.value = entry?.contentRect ?? sheet.size.value; });
    observer.observe(element.current as Element);
    return () => { observer.disconnect(); };
  }, [sheet]);

  const { transform, stretch } = useTransforms(sheet);

  // The view stops following the diagram once the user works in it.
  function pointOf({ clientX, clientY }: MouseEvent): Point {
    const camera = sheet.camera.value ??= sheet.fitted.value, { left, top, width, height } = element.current?.getBoundingClientRect() ?? new DOMRect();
    return plus(camera, { x: clientX - left - width / 2, y: top + height / 2 - clientY }, 1 / camera.scale);
  }

  function drop(event: DragEvent) {
    isTarget.value = false;
    if (draggedClass.value) {
      event.preventDefault();
      element.current?.focus();
      void addPart(sheet, draggedClass.value, pointOf(event));
    }
  }

  function openPart(event: MouseEvent) {
    const part = scene.parts.find(found => found.part.name === marked(event.target, "part"))?.part;
    if (part) {
      void (event.altKey ? openInside(sheet) : showParameters(sheet.document, part));
    }
  }

  return (
    <div ref={element} class={isTarget.value ? "canvas target" : "canvas"} tabindex={0} role="application" aria-label="Diagram"
      onPointerDown={event => { new Gesture(sheet, scene, event, pointOf).begin(); }}
      onDblClick={openPart}
      onKeyDown={event => { takeKey(sheet, event); }}
      onContextMenu={event => { event.preventDefault(); showMenu(event, actionsOf(sheet).filter(({ disabled }) => !disabled)); }}
      onWheel={event => { event.preventDefault(); zoom(sheet, 1.2 ** -Math.max(-2, Math.min(2, event.deltaY / (event.deltaMode === 0 ? 100 : 3))), pointOf(event)); }}
      onDragOver={event => { event.preventDefault(); isTarget.value = draggedClass.value !== null; }}
      onDragLeave={() => { isTarget.value = false; }}
      onDrop={drop}>
      <svg style={stretch}>
        <g transform={transform}>
          <Drawing scene={scene} />
          <Handles sheet={sheet} scene={scene} />
          <Sketches />
        </g>
      </svg>
    </div>
  );
}
