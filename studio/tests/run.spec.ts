import { expect } from "@playwright/test";
import { decay } from "./support/models";
import { pixelsOf } from "./support/pixels";
import { test } from "./support/Studio";

test("an example is one click from a plot", async ({ studio, page }) => {
  await expect(studio.button("Kettle").locator(".drawing")).toBeVisible();
  await studio.openExample("Kettle");
  expect((await pixelsOf(page.locator(".results canvas").first(), "blue")).length).toBeGreaterThan(200);

  // Shown in degrees Celsius, from a room at 20.
  expect(await studio.reading("water.T")).toBeCloseTo(20 + 50 * (1 - Math.exp(-4 / 4186 * 3600)), 2);
});

test("a stop time with a unit is refused, and the solver and its step are chosen", async ({ studio, page }) => {
  await studio.openNew("Stepped.mo", decay("Stepped"));
  await page.getByLabel("Stop time").fill("2 s");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("alert")).toHaveText(/^2 s is no number/);
  await page.getByLabel("Solver").selectOption("euler");
  await studio.button("Settings of the run").click();
  await studio.answer({ Step: "0.25", Interval: "0.25" });
  await studio.run();
  expect(await studio.reading("x")).toBeCloseTo(0.75 ** 4, 5);
});

test("a slider reruns without another translation, and a kept run is compared", async ({ studio }) => {
  await studio.openNew("Slid.mo", decay("Slid"));
  await studio.run();
  await studio.button("Keep this run to compare").click();

  // The page says so only if the worker has used its last translation again.
  await studio.run(() => studio.labelled("k").fill("2"), /^Rerun/);
  expect(await studio.readings("x")).toEqual([expect.closeTo(Math.exp(-2), 4), expect.closeTo(Math.exp(-1), 4)]);
  await studio.edit(() => studio.button("Write the changed values into the model").click());
  await expect(studio.editor).toContainText("parameter Real k = 2;");
});

test("a plot grows, a run pauses and stops, and a manual switch is flipped within it", async ({ studio, page }) => {
  await studio.openNew("Switched.mo", `model Switched
  EqSim.Blocks.Nonlinear.ManualSwitch choice(u1 = 1, u2 = -1);
  output Real x(start = 0, fixed = true);
equation
  der(x) = choice.y;
  annotation(experiment(StopTime = 1000, Interval = 0.05));
end Switched;`);
  await studio.labelled("Pace").selectOption("Real time");
  await studio.button("Run").click();
  await expect.poll(() => studio.reading("x")).toBeGreaterThan(0.5);
  await expect(page.getByRole("progressbar")).toBeVisible();

  await Promise.all([page.waitForResponse("**/api/control"), studio.button("Pause").click()]);
  await page.waitForTimeout(500);
  const paused = await studio.reading("x");
  await page.waitForTimeout(300);
  expect(await studio.reading("x")).toBe(paused);

  await Promise.all([page.waitForResponse("**/api/control"), page.getByRole("switch", { name: "choice.takesSecond" }).click()]);
  await studio.button("Pause").click();
  await expect.poll(() => studio.reading("x")).toBeLessThan(paused - 0.3);
  await studio.button("Stop").click();
  await expect(studio.state).toHaveText("Stopped");

  // It was one run: x rose until the flip, and fell from there.
  const table = (await studio.download(() => studio.button("Export these variables as CSV").click())).toString().trim().split("\n").slice(1).map(line => line.split(",").map(Number));
  const flip = Math.max(...table.map(([, x = NaN]) => x));
  expect(Math.abs(flip - paused)).toBeLessThan(0.11);
  expect(table.filter(([time = NaN, x = NaN]) => !(Math.abs(x - flip + Math.abs(time - flip)) < 1e-6))).toEqual([]);
});
