import { execFileSync } from "node:child_process";
import { expect } from "@playwright/test";
import { mean, pixelsOf } from "./support/pixels";
import { command } from "./support/server";
import { boxOf, pointIn, test } from "./support/Studio";

const charge = (time: number) => 5 * (1 - Math.exp(-time / (2000 * 1e-4)));

test("an RC circuit is built from the palette, run, saved and reopened", async ({ studio, page }) => {
  await test.step("draw", async () => {
    await studio.button("New model").click();
    await studio.answer({ Name: "Charging" });
    for (const [className, across, down] of [["ConstantVoltage", 0.25, 0.45], ["Resistor", 0.5, 0.2], ["Capacitor", 0.75, 0.45], ["Ground", 0.25, 0.85]] as const) {
      await studio.labelled("Search the library").fill(className);
      const entry = page.getByRole("treeitem", { name: `EqSim.Electrical.${className}`, exact: true });
      await expect(entry.locator("svg.icon")).toBeVisible();
      await studio.edit(async () => { await studio.drag(await pointIn(entry), await pointIn(studio.diagram, across, down)); });
      if (down === 0.45) {
        await studio.edit(() => page.keyboard.press("r"));
      }
    }

    await studio.wire("constantVoltage.p", "resistor.p");
    await studio.wire("resistor.n", "capacitor.p");
    await studio.wire("constantVoltage.n", "ground.p");
    await studio.wire("capacitor.n", "ground.p");
    await expect(studio.wires).toHaveCount(4);
  });

  await test.step("set the parameters", async () => {
    await studio.part("constantVoltage").dblclick();
    await studio.answer({ V: "5" });
    await studio.part("resistor").dblclick();
    await expect(studio.dialog.getByRole("row", { name: /^R / })).toContainText("Ohm");
    await studio.answer({ R: "2000" });
    await studio.part("capacitor").dblclick();
    await studio.dialog.getByText("Start values").click();
    await studio.dialog.getByLabel("v.fixed", { exact: true }).selectOption("true");
    await studio.answer({ "C": "1e-4", "v.start": "0" });
    await expect(studio.labelled("Live check")).toHaveText(/equations, 1 state$/);
  });

  await test.step("run, and read the plot", async () => {
    await studio.run();
    await studio.plot("capacitor.v");
    const time = await studio.pointAt(0.2);
    expect(time).toBeCloseTo(0.2, 2);
    expect(await studio.reading("capacitor.v")).toBeCloseTo(charge(time), 3);

    // The curve itself: after one time constant it has risen by that share of its whole height.
    const curve = await pixelsOf(page.locator(".results canvas").first(), "blue"), area = await boxOf(studio.plots.first()), heights = curve.map(({ y }) => y);
    const height = mean(curve.filter(({ x }) => Math.abs(x - area.x - 0.2 * area.width) < 2).map(({ y }) => y));
    expect((Math.max(...heights) - height) / (Math.max(...heights) - Math.min(...heights))).toBeCloseTo(charge(0.2) / charge(1), 1.5);
  });

  await test.step("save, and run the file on the command line", async () => {
    await studio.save();
    expect(studio.read("Charging.mo")).toMatch(
      /^ {2}EqSim\.Electrical\.Resistor resistor\(R = 2000\) annotation\(Placement\(transformation\(origin = \{.*\}, extent = \{\{-10, -10\}, \{10, 10\}\}\)\)\);$/m);
    expect(studio.read("Charging.mo")).toMatch(/^ {2}connect\(resistor\.n, capacitor\.p\) annotation\(Line\(points = \{\{.*\}\}, color = \{0, 90, 200\}\)\);$/m);
    const table = execFileSync(...command("simulate", studio.pathOf("Charging.mo"), "--select", "capacitor.v", "-o", "-"), { encoding: "utf8", stdio: "pipe" });
    expect(Number(table.trim().split(",").at(-1))).toBeCloseTo(charge(1), 3);
  });

  await test.step("reopen", async () => {
    const drawing = await studio.diagram.locator(".drawing").innerHTML();
    await studio.button("Close Charging.mo").click();
    await page.reload();
    await studio.open("Charging.mo");
    expect(await studio.diagram.locator(".drawing").innerHTML()).toBe(drawing);
    await studio.run();
    await studio.plot("capacitor.v");
    expect(await studio.reading("capacitor.v")).toBeCloseTo(charge(1), 3);
  });
});
