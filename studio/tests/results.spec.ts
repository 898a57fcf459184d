import { expect } from "@playwright/test";
import { pixelsOf } from "./support/pixels";
import { pointIn, test } from "./support/Studio";

test("plots are zoomed and read, shown against each other and as numbers, and exported", async ({ studio, page }) => {
  await studio.openNew("Circle.mo", `model Circle
  model Point
    Real x = cos(time), y = sin(time);
  end Point;
  Point point;
  output Real twice = 2 * time;
  annotation(experiment(StopTime = 8, Interval = 0.01));
end Circle;`);
  await studio.run();
  await studio.drag(await pointIn(studio.plots, 0.25), await pointIn(studio.plots, 0.5));
  const time = await studio.pointAt(0.5);
  expect(time).toBeCloseTo(3, 1);
  expect(await studio.reading("twice")).toBeCloseTo(2 * time, 4);
  await studio.plots.dblclick();
  expect(await studio.pointAt(0.75)).toBeCloseTo(6, 1);

  await studio.button("Add an XY plot").click();
  await page.locator(".variables").getByRole("button", { name: "point" }).click();
  await studio.labelled("Plot point.x").check();
  await studio.labelled("Plot point.y").check();
  await studio.nextFrame();
  const curve = await pixelsOf(page.locator(".results canvas").last(), "blue");
  const centred = (values: number[]) => values.map(value => 2 * (value - Math.min(...values)) / (Math.max(...values) - Math.min(...values)) - 1);
  const ys = centred(curve.map(({ y }) => y)), radii = centred(curve.map(({ x }) => x)).map((x, index) => Math.hypot(x, ys[index] ?? NaN));
  expect(radii.length).toBeGreaterThan(500);
  expect(radii.filter(radius => !(Math.abs(radius - 1) < 0.04))).toEqual([]);

  await studio.button("Add numeric displays").click();
  expect(Number(await page.locator(".displays").getByLabel("point.y").innerText())).toBeCloseTo(Math.sin(8), 5);

  const [header = "", ...rows] = (await studio.download(() => studio.button("Export all variables as CSV").click())).toString().trim().split("\n");
  expect(header).toBe("time,point.x,point.y,twice");
  expect(rows).toHaveLength(801);
  expect(rows[100]?.split(",").map(Number)).toEqual([1, Math.cos(1), Math.sin(1), 2].map(value => expect.closeTo(value, 12)));
  const picture = await studio.download(() => studio.button("Export as PNG").first().click());
  expect(picture.subarray(1, 4).toString()).toBe("PNG");
  expect(picture.length).toBeGreaterThan(3000);
});

// The phase of 4/(s + 1)^3 is -180 degrees at sqrt(3) rad/s, where its gain is a half. So two poles of the closed loop cross the axis there, at a gain of 2.
test("Bode, Nyquist and root locus agree with a closed form", async ({ studio, page }) => {
  await studio.openNew("Lags.mo", `model Lags
  input Real u;
  EqSim.Blocks.Continuous.TransferFunction plant(numerator = {4}, denominator = {1, 3, 3, 1}, u = u);
  output Real y = plant.y;
end Lags;`);
  await studio.run();
  await studio.showTab("Frequency");
  await expect(studio.labelled("Margins")).toHaveText("Gain margin 6.02 dB at 1.73 rad/s; phase margin 27.1° at 1.23 rad/s");
  async function numbersAt(across: number, down: number): Promise<number[]> {
    const { x, y } = await pointIn(studio.plots.first(), across, down), output = page.locator(".legend output").first();
    await page.mouse.move(x, y);
    await expect(output).toHaveText(/ at /);
    return ((await output.innerText()).replace("− ", "-").match(/-?[\d.]+(e-?\d+)?/g) ?? []).map(Number);
  }

  const [decibels, frequency = NaN] = await numbersAt(0.6, 0.5);
  expect(decibels).toBeCloseTo(20 * Math.log10(4 / (1 + frequency ** 2) ** 1.5), 1);

  await studio.showTab("Nyquist");
  const [real, imaginary, w = NaN] = await numbersAt(0.5, 0.9), size = 4 / (1 + w ** 2) ** 1.5;
  expect([real, imaginary]).toEqual([expect.closeTo(size * Math.cos(3 * Math.atan(w)), 2), expect.closeTo(-size * Math.sin(3 * Math.atan(w)), 2)]);

  // A pole s of the closed loop has (s + 1)^3 = -4 gain.
  await studio.showTab("Root locus");
  const [x = NaN, y = NaN, gain = NaN] = await numbersAt(0.5, 0.3);
  expect(Math.hypot(x + 1, y) ** 3 / (4 * gain)).toBeCloseTo(1, 2);
  expect(Math.atan2(y, x + 1)).toBeCloseTo(Math.PI / 3, 2);
});

test("the timeline lists events and configurations", async ({ studio }) => {
  await studio.openExample("SpringBlockDashpot");
  await studio.showTab("Timeline");
  await expect(studio.labelled("Events").getByRole("row", { name: /^2 Time event/ })).toBeVisible();
  await expect(studio.labelled("Events").getByRole("row", { name: /^2 Configuration.*\+ dashpot/ })).toBeVisible();
});
