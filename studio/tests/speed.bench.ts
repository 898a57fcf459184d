import { expect, type Locator } from "@playwright/test";
import { chain } from "./support/models";
import { test } from "./support/Studio";

function report(what: string, milliseconds: number[]): void {
  const sorted = milliseconds.toSorted((one, other) => one - other), at = (share: number) => sorted[Math.floor(share * (sorted.length - 1))]?.toFixed(0) ?? "";
  console.log(`${what.padEnd(52)}${at(0.5).padStart(6)} ms${sorted.length > 1 ? `, 95 % within ${at(0.95)} ms` : ""}`);
}

async function timed(what: string, act: () => Promise<unknown>): Promise<void> {
  const start = performance.now();
  await act();
  report(what, [performance.now() - start]);
}

/** Moves the pointer or its wheel once in each frame, and gives the frames' lengths. A display's 60 Hz is 17 ms. */
function frames(target: Locator, gesture: "drag" | "shift and drag" | "point" | "zoom"): Promise<number[]> {
  return target.evaluate(async (element, kind) => {
    const { left, top, width, height } = element.getBoundingClientRect(), lengths = [];
    const at = (step: number) => ({ bubbles: true, cancelable: true, shiftKey: kind === "shift and drag", clientX: left + width / 2 + step, clientY: top + height / 2 + step / 3 });
    if (kind.endsWith("drag")) {
      element.dispatchEvent(new PointerEvent("pointerdown", at(0)));
    }

    for (let step = 1, last = await new Promise(requestAnimationFrame); step <= 120; step++) {
      element.dispatchEvent(kind === "zoom" ? new WheelEvent("wheel", { ...at(0), deltaY: step % 10 < 5 ? -100 : 100 }) : new PointerEvent("pointermove", at(step)));
      const now = await new Promise(requestAnimationFrame);
      lengths.push(now - last);
      last = now;
    }

    if (kind.endsWith("drag")) {
      element.dispatchEvent(new PointerEvent("pointerup", at(120)));
    }

    return lengths;
  }, gesture);
}

// The server and its workers have started before anything is timed.
test.beforeEach(async ({ studio }) => {
  await studio.openExample("Kettle");
  await expect(studio.labelled("Live check")).toHaveText(/equations/);
  await studio.button("Close Kettle.mo").click();
});

for (const points of [1000, 1_000_000]) {
  test(`a plot of ${points} points`, async ({ studio }) => {
    await studio.openNew(`Wave${points}.mo`, `model Wave
  output Real y = sin(20 * time) + 0.2 * sin(90001 * time);
  annotation(experiment(StopTime = 1, Interval = ${1 / points}));
end Wave;`);
    await expect(studio.labelled("Live check")).toHaveText(/equation/);
    await timed(`${points} points: run and draw`, () => studio.run());
    for (const gesture of ["point", "zoom", "shift and drag"] as const) {
      report(`${points} points: a frame of ${gesture}`, await frames(studio.plots, gesture));
    }
  });
}

for (const isPlaced of [true, false]) {
  test(`a diagram of 200 components ${isPlaced ? "with" : "without"} placements`, async ({ studio, page }) => {
    const label = `200 components${isPlaced ? "" : ", laid out automatically"}`;
    await timed(`${label}: open`, async () => {
      await studio.openNew(`Chain${Number(isPlaced)}.mo`, chain("Chain", isPlaced));
      await studio.part("r198").waitFor();
    });
    if (isPlaced) {
      await expect(studio.labelled("Live check")).toHaveText(/equations/);
      report(`${label}: a frame of zoom`, await frames(studio.diagram, "zoom"));
      report(`${label}: a frame of pan`, await frames(studio.diagram, "drag"));
      await studio.edit(async () => { report(`${label}: a frame of moving one`, await frames(studio.part("r50"), "drag")); });
      await page.waitForResponse("**/api/check").then(response => response.finished());
      await studio.diagram.focus();
      await timed(`${label}: an edit reaches the text`, () => studio.edit(() => page.keyboard.press("r")));
    }
  });
}

for (const [example, knob] of [["Ringing", "resistor.R"], ["Rectifier", "load.R"], ["BusSuspension", "passive.k1"]] as const) {
  test(`a slider of ${example}`, async ({ studio }) => {
    await studio.openExample(example);
    await expect(studio.labelled("Live check")).toHaveText(/equations/);
    report(`${example}: from a slider's move to the drawn plot`, await studio.labelled(knob).evaluate(async (slider: HTMLInputElement) => {
      const state = document.querySelector('[aria-label="Run state"]') as HTMLElement, delays = [];
      const frameDrawn = () => new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
      for (let move = 0; move < 40; move++) {
        const start = performance.now();
        slider.stepUp();
        slider.dispatchEvent(new Event("input", { bubbles: true }));
        do {
          await frameDrawn();
        } while (state.dataset.state !== "idle");
        delays.push(performance.now() - start);
      }

      return delays;
    }));
  });
}
