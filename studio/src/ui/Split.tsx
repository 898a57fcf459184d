import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { follow } from "./drag";

interface SplitProps {
  isVertical?: boolean;
  /** The first pane's share, until the bar is dragged. */
  share: number;
  /** A pane that is null leaves all room to the other. */
  first: ComponentChildren;
  second: ComponentChildren;
}

export function Split({ isVertical = false, share, first, second }: SplitProps) {
  const dragged = useSignal<number | null>(null);
  const size = first === null ? 0 : second === null ? 1 : dragged.value ?? share;
  function start(event: PointerEvent) {
    const whole = (event.currentTarget as HTMLElement).parentElement?.getBoundingClientRect() ?? new DOMRect();
    event.preventDefault();
    follow(moved => {
      dragged.value = Math.min(0.9, Math.max(0.1, isVertical ? (moved.clientY - whole.top) / whole.height : (moved.clientX - whole.left) / whole.width));
    });
  }

  return (
    <div class={isVertical ? "split vertical" : "split"}>
      <div class="pane" style={{ flex: size }} hidden={size === 0}>{first}</div>
      <div class="bar" role="separator" hidden={size === 0 || size === 1} onPointerDown={start} />
      <div class="pane" style={{ flex: 1 - size }} hidden={size === 1}>{second}</div>
    </div>
  );
}
