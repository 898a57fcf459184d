/** Follows the pointer that has just gone down, until it is released. Escape gives up, and then the end gets no event. */
export function follow(move: (event: PointerEvent) => void, end: (event: PointerEvent | null) => void = () => undefined): void {
  const listening = new AbortController(), options = { signal: listening.signal };
  const finish = (event: PointerEvent | null) => {
    listening.abort();
    end(event);
  };
  addEventListener("pointermove", move, options);
  addEventListener("pointerup", finish, options);
  addEventListener("pointercancel", () => { finish(null); }, options);
  addEventListener("keydown", event => { if (event.key === "Escape") { finish(null); } }, options);
}
