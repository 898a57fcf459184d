import { expect } from "@playwright/test";
import { mean, pixelsOf, type Hue } from "./support/pixels";
import { pointIn, test, type Studio } from "./support/Studio";

async function animate(studio: Studio, example: string): Promise<void> {
  await studio.openExample(example);
  await studio.showTab("3D");
  await expect.poll(async () => Number(await studio.labelled("Animation time").inputValue()), "it plays").toBeGreaterThan(0.2);
}

async function scrubTo(studio: Studio, time: number, hue: Hue) {
  await studio.labelled("Animation time").fill(String(time));
  await studio.nextFrame();
  return pixelsOf(studio.labelled("3D view"), hue);
}

test("the bus's bodies rise at the kerb, and the view orbits", async ({ studio }) => {
  await animate(studio, "BusSuspension");
  const heightAt = async (time: number) => -mean((await scrubTo(studio, time, "blue")).map(({ y }) => y));
  const resting = await heightAt(0.1);
  expect(await heightAt(0.45)).toBe(resting);
  expect(await heightAt(1.1)).toBeGreaterThan(resting + 5);

  const before = await scrubTo(studio, 1.1, "blue"), view = studio.labelled("3D view");
  await studio.drag(await pointIn(view), await pointIn(view, 0.55));
  const widthOf = (pixels: { x: number }[]) => new Set(pixels.map(({ x }) => x)).size;
  expect(Math.abs(widthOf(await pixelsOf(view, "blue")) - widthOf(before))).toBeGreaterThan(10);
});

// Vehicle k enters at 0.7 k seconds, and leaves 1.6 seconds later. The bridge itself has twelve shapes.
test("vehicles appear on the bridge, cross it and vanish", async ({ studio }) => {
  await animate(studio, "VehiclesOnBridge");
  for (const [time, vehicles] of [[0.3, 1], [1, 2], [1.5, 3], [2.4, 2], [4, 1], [5, 0]] as const) {
    const columns = new Set((await scrubTo(studio, time, "orange")).map(({ x }) => x));
    await expect(studio.labelled("Shapes")).toContainText(`${12 + vehicles} shapes`);
    expect([...columns].filter(x => !columns.has(x - 1)), `vehicles that are seen at ${time} s`).toHaveLength(vehicles);
  }

  const placeAt = async (time: number) => mean((await scrubTo(studio, time, "orange")).map(({ x }) => x));
  expect(await placeAt(0.6)).toBeGreaterThan(await placeAt(0.1) + 50);
});
