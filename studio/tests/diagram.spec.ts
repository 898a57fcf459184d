import { join } from "node:path";
import { expect } from "@playwright/test";
import { chain } from "./support/models";
import { boxOf, pointIn, test, type Studio } from "./support/Studio";

const at = (x: number, y: number) => `annotation(Placement(transformation(origin = {${x}, ${y}}, extent = {{-10, -10}, {10, 10}})))`;

const lines = (name: string) => [
  `model ${name} "Für 20 °C"`,
  "\t// The parts",
  `\tEqSim.Electrical.Resistor first( R=1 ) ${at(-40, 20)}; // stays`,
  `\tEqSim.Electrical.Resistor second(R=2) ${at(40, 20)};`,
  `\tEqSim.Electrical.Ground ground ${at(0, -30)};`,
  `\tEqSim.Thermal.Heater heater(P = first.R) ${at(-40, -20)};`,
  `\tEqSim.Blocks.Sources.Step step ${at(50, -20)};`,
  "equation",
  "\tconnect(first.n,second.p) annotation(Line(points = {{-30, 20}, {30, 20}}));",
  `end ${name};`,
  "",
];

/** As an older Windows editor saves it. */
const openCircuit = (studio: Studio, name: string) => studio.openNew(`${name}.mo`, Buffer.from(lines(name).join("\r\n"), "latin1"));

async function savedLines(studio: Studio, name: string): Promise<string[]> {
  await studio.save();
  return studio.read(`${name}.mo`, "latin1").split("\r\n");
}

test("edits change only their own lines, and are undone and redone", async ({ studio, page }) => {
  await openCircuit(studio, "Edited");
  const original = lines("Edited"), from = await pointIn(studio.part("heater")), unit = (await boxOf(studio.part("heater"))).width / 20;
  await studio.edit(() => studio.drag(from, { x: from.x - 10 * unit, y: from.y }));
  const moved = original.with(5, `\tEqSim.Thermal.Heater heater(P = first.R) ${at(-50, -20)};`);
  expect(await savedLines(studio, "Edited")).toEqual(moved);

  await studio.part("first").click();
  await studio.button("Rename").click();
  await studio.answer({ Name: "shunt" });
  const renamed = moved.map(line => line.replace("first", "shunt"));
  expect(await savedLines(studio, "Edited")).toEqual(renamed);

  await studio.part("second").click();
  await page.keyboard.press("ControlOrMeta+c");
  await studio.edit(() => page.keyboard.press("Delete"));
  expect(await savedLines(studio, "Edited")).toEqual(renamed.filter(line => !line.includes("second")));

  await studio.edit(() => studio.button("Paste").click());
  await expect(studio.editor).toContainText("Resistor second(R=2)");
  for (let steps = 4; steps > 0; steps--) {
    await studio.button("Undo").click();
  }

  await expect(studio.part("first")).toBeVisible();
  expect(await savedLines(studio, "Edited")).toEqual(original);
  await studio.button("Redo").click();
  expect(await savedLines(studio, "Edited")).toEqual(moved);
});

test("a wire branches, and is refused as it is dragged to a connector of another kind", async ({ studio, page }) => {
  await openCircuit(studio, "Wired");
  for (const other of ["heater.surface", "step.y"]) {
    await studio.pull(await pointIn(studio.port("first.p")), await pointIn(studio.port(other)));
    await expect(page.locator(".advice")).toContainText(`first.p and ${other} cannot be connected`);
    await expect(studio.port("ground.p")).toHaveClass("allowed");
    await page.mouse.up();
  }

  await studio.edit(async () => { await studio.drag(await pointIn(studio.wires, 0.4), await pointIn(studio.port("ground.p"))); });
  await expect(studio.wires).toHaveCount(2);
  expect(await savedLines(studio, "Wired")).toEqual(lines("Wired").toSpliced(9, 0, expect.stringMatching(/^\tconnect\(first\.n, ground\.p\) annotation/) as unknown as string));
});

test("wires follow their parts, and are reshaped and coloured", async ({ studio, page }) => {
  await openCircuit(studio, "Shaped");
  const unit = (await boxOf(studio.part("first"))).width / 20, { x, y } = await pointIn(studio.wires);
  await page.mouse.click(x, y);
  await studio.edit(() => studio.drag({ x, y }, { x, y: y - 10 * unit }));
  await expect(studio.editor).toContainText("points = {{-30, 20}, {-26, 20}, {-26, 30}, {26, 30}, {26, 20}, {30, 20}}");
  await page.mouse.click(x + 10 * unit, y - 10 * unit, { button: "right" });
  await page.getByRole("menuitem", { name: "Colour" }).click();
  await studio.answer({ Colour: "#ff8000" });
  await expect(studio.editor).toContainText("color = {255, 128, 0}");

  await page.keyboard.down("Shift");
  await studio.drag(await pointIn(studio.part("first"), -0.3, -0.3), await pointIn(studio.part("second")));
  await page.keyboard.up("Shift");
  await studio.edit(() => page.keyboard.press("ArrowUp"));
  await expect(studio.editor).toContainText("points = {{-30, 22}, {-26, 22}, {-26, 32}, {26, 32}, {26, 22}, {30, 22}}");
  await studio.edit(() => studio.button("Duplicate").click());
  await expect(studio.editor).toContainText("connect(first1.n, second1.p)");

  await studio.part("step").click({ button: "right" });
  await studio.edit(() => page.getByRole("menuitem", { name: "Mirror" }).click());
  await expect(studio.editor).toContainText("origin = {50, -20}, extent = {{10, -10}, {-10, 10}}");
  await studio.part("step").click({ button: "right" });
  const picture = await studio.download(() => page.getByRole("menuitem", { name: "Export as SVG" }).click());
  expect(picture.toString()).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg".*rgb\(255,128,0\).*>second1</s);
});

test("a wire to an array asks for its element", async ({ studio }) => {
  await studio.openNew("Joined.mo", `model Joined
  EqSim.Blocks.Sources.Constant level(value = 3) ${at(-30, 0)};
  EqSim.Blocks.Maths.Gain gains[1](each k = 2) ${at(30, 0)};
  output Real y = gains[1].y;
end Joined;`);
  await studio.drag(await pointIn(studio.port("level.y")), await pointIn(studio.port("gains.u")));
  await expect(studio.dialog.locator('[name="To"]')).toHaveValue("gains[1].u");
  await studio.answer({});
  await studio.run();
  expect(await studio.reading("y")).toBe(6);
});

test("a parameter dialog shows units, ranges and help, and refuses what does not fit", async ({ studio }) => {
  await studio.openNew("Valve.mo", `model Valve
  parameter Real opening(unit = "mm", min = 0, max = 8) = 2 "Of the seat";
  annotation(Documentation(info = "<html><b>Never</b> close it fast.</html>"));
end Valve;`);
  await studio.button("Parameters").click();
  await expect(studio.dialog.getByRole("row")).toHaveText(/opening.*mm.*Of the seat \(0 to 8\)/);
  await studio.dialog.getByText("Help").click();
  await expect(studio.dialog.getByText("Never close it fast.")).toBeVisible();
  for (const [value, refusal] of [["9", "opening must be 0 to 8."], ["1; Real x", /expected|unexpected/i]] as const) {
    await studio.dialog.getByLabel("opening").fill(value);
    await studio.button("OK").click();
    await expect(studio.dialog.getByRole("alert")).toContainText(refusal);
  }

  await studio.answer({ opening: "3" });
  await expect(studio.editor).toContainText('max = 8) = 3 "Of the seat";');
});

test("the diagram and the diagnostics follow the text", async ({ studio, page }) => {
  await studio.openNew("Typed.mo", "model Typed\nend Typed;\n");
  await studio.type("model Typed\n  EqSim.Blocks.Sources.Constant level(value = missing);\nend Typed;\n");
  await expect(studio.part("level")).toBeVisible();
  await expect(page.locator(".token-keyword").first()).toHaveText("model");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("missing");
  await studio.type("model Typed\n  Real x = ;\nend Typed;\n");
  await expect(page.getByText("The diagram waits for the text to be mended.")).toBeVisible();
  await studio.type("model Typed\n  Real x = time;\nend Typed;\n");
  await expect(studio.labelled("Live check")).toHaveText("1 equation, 0 states");
  await expect(page.locator(".cm-lintRange-error")).toHaveCount(0);
});

test("a component of a loaded library is added, and opened to show its inside", async ({ studio, page, server }) => {
  await studio.openNew("Outer.mo", "model Outer\nend Outer;\n");
  await studio.labelled("Search the library").fill("halves");
  const entry = page.getByRole("treeitem", { name: "Parts.Divider" });
  await expect(entry.locator('ellipse[rx="77"]')).toBeVisible();
  await entry.dblclick();
  await studio.part("divider").click();
  await studio.button("Open inside").click();
  await expect(studio.part("upper")).toBeVisible();
  await expect(studio.wires).toHaveCount(4);
  await expect(page.locator(".documents .current")).toHaveAttribute("title", join(server.library, "Parts.mo"));
  await studio.button("Back to Outer").click();
  await expect(studio.part("divider")).toBeVisible();
});

test("200 components without placements are laid out, zoomed, saved with that layout and run", async ({ studio, page }) => {
  await studio.openNew("Chain.mo", chain("Chain", false));
  const parts = studio.diagram.locator("rect[data-part]");
  await expect(parts).toHaveCount(200);
  await expect(studio.wires).toHaveCount(200);
  const boxes = await parts.evaluateAll(all => all.map(part => part.getBoundingClientRect().toJSON() as DOMRect)), pane = await boxOf(studio.diagram);
  expect(boxes.filter(one => boxes.some(other => one !== other && one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom))).toEqual([]);
  expect(boxes.filter(({ left, right, top, bottom }) => left < pane.x || right > pane.x + pane.width || top < pane.y || bottom > pane.y + pane.height)).toEqual([]);

  // What is under the pointer stays there, both while the picture is stretched and once it is drawn anew.
  const zoomed = studio.part("r41"), { width } = await boxOf(zoomed), { x, y } = await pointIn(zoomed);
  await page.mouse.move(x, y);
  await page.mouse.wheel(0, -200);
  await expect.poll(async () => (await boxOf(zoomed)).width / width).toBeGreaterThan(1.3);
  const stretched = await pointIn(zoomed);
  await expect(studio.diagram.locator("svg")).toHaveCSS("transform", "none");
  for (const point of [stretched, await pointIn(zoomed)]) {
    expect(Math.hypot(point.x - x, point.y - y)).toBeLessThan(1.5);
  }

  await studio.edit(() => studio.button("Write it into the model").click());
  await studio.save();
  expect(studio.read("Chain.mo").match(/annotation\((Placement|Line)\(/g)).toHaveLength(400);
  expect(studio.read("Chain.mo").replace(/ annotation\(.*\)/g, "")).toBe(chain("Chain", false));
  await studio.run();
  expect(await studio.reading("current")).toBeCloseTo(1, 5);
});
