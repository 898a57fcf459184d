import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test as base, type Locator, type Page } from "@playwright/test";
import { startServer, type Server } from "./server";

export interface Point { x: number; y: number }

export async function boxOf(locator: Locator) {
  const box = await locator.boundingBox();
  if (!box) {
    throw new Error("The element is not shown.");
  }

  return box;
}

/** A point of an element, as shares of its width and height, once those have settled. */
export async function pointIn(locator: Locator, across = 0.5, down = 0.5): Promise<Point> {
  await locator.evaluate(() => new Promise(settled => requestAnimationFrame(() => requestAnimationFrame(settled))));
  const { x, y, width, height } = await boxOf(locator);
  return { x: x + across * width, y: y + down * height };
}

/** The page, in the words of somebody who uses it. */
export class Studio {
  readonly diagram;
  readonly editor;
  readonly dialog;
  readonly state;
  readonly plots;

  constructor(readonly page: Page, readonly server: Server) {
    this.diagram = page.getByRole("application", { name: "Diagram" });
    this.editor = page.getByRole("textbox", { name: "Modelica text" });
    this.dialog = page.getByRole("dialog");
    this.state = page.getByRole("status", { name: "Run state" });
    this.plots = page.locator(".results .u-over");
  }

  button(name: string): Locator { return this.page.getByRole("button", { name, exact: true }); }

  labelled(name: string): Locator { return this.page.getByLabel(name, { exact: true }); }

  part(name: string): Locator { return this.diagram.locator(`rect[data-part="${name}"]`); }

  port(name: string): Locator { return this.diagram.locator(`[data-port="${name}"]`); }

  get wires(): Locator { return this.diagram.locator("polyline[data-wire]"); }

  pathOf(name: string): string { return join(this.server.folder, name); }

  read(name: string, encoding: BufferEncoding = "utf8"): string { return readFileSync(this.pathOf(name), encoding); }

  async showTab(name: string): Promise<void> { await this.page.getByRole("tab", { name }).click(); }

  async open(name: string): Promise<void> {
    await this.button("Open").click();
    await this.dialog.getByRole("button", { name, exact: true }).click();
    await expect(this.diagram).toBeVisible();
  }

  async openNew(name: string, contents: string | Buffer): Promise<void> {
    writeFileSync(this.pathOf(name), contents);
    await this.open(name);
  }

  async openExample(name: string): Promise<void> {
    await this.button(name).click();
    await expect(this.state).toHaveText(/^Done/);
  }

  async save(): Promise<void> {
    await Promise.all([this.page.waitForResponse("**/api/save"), this.button("Save").click()]);
    await expect(this.page.getByRole("img", { name: "Not saved" })).toHaveCount(0);
  }

  /** Does something that starts a run, and waits for that run's end. */
  async run(start = () => this.button("Run").click(), outcome = /^Done/): Promise<void> {
    await Promise.all([this.page.waitForRequest("**/api/run"), start()]);
    await expect(this.state).toHaveText(outcome);
  }

  /** Does something that changes the text, and waits for the diagram to show it. */
  async edit(act: () => Promise<void>): Promise<void> {
    const [response] = await Promise.all([this.page.waitForResponse("**/api/edit"), act()]);
    await response.finished();
    await this.nextFrame();
  }

  async nextFrame(): Promise<void> { await this.page.evaluate(() => new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)))); }

  /** Leaves the button down. */
  async pull(from: Point, to: Point): Promise<void> {
    await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down();
    await this.page.mouse.move(to.x, to.y, { steps: 3 });
  }

  async drag(from: Point, to: Point): Promise<void> {
    await this.pull(from, to);
    await this.page.mouse.up();
  }

  async wire(from: string, to: string): Promise<void> { await this.edit(async () => { await this.drag(await pointIn(this.port(from)), await pointIn(this.port(to))); }); }

  /** Fills in the dialog that is open, and accepts it. */
  async answer(values: Record<string, string>): Promise<void> {
    for (const [name, value] of Object.entries(values)) {
      await this.dialog.locator(`[name="${name}"]`).fill(value);
    }

    await this.dialog.locator("button.primary").click();
    await expect(this.dialog).toBeHidden();
  }

  /** In the place of the whole text. */
  async type(text: string): Promise<void> {
    await this.editor.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  async plot(name: string): Promise<void> {
    await this.labelled("Search the variables").fill(name);
    await this.labelled(`Plot ${name}`).check();
  }

  /** What a legend shows of a variable: its value in the latest run, then in those that are kept. */
  async readings(name: string): Promise<number[]> { return (await this.page.locator(`output[aria-label="${name}"]`).first().innerText()).split(" ").map(Number); }

  async reading(name: string): Promise<number> { return (await this.readings(name))[0] ?? NaN; }

  /** Points at the first plot, and gives the time that its cursor shows. */
  async pointAt(share: number): Promise<number> {
    const { x, y } = await pointIn(this.plots.first(), share);
    await this.page.mouse.move(x, y);
    await this.nextFrame();
    return Number((await this.page.getByText(/^t = /).innerText()).split(" ")[2]);
  }

  async download(act: () => Promise<void>): Promise<Buffer> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), act()]);
    return readFileSync(await file.path());
  }
}

/** Each test gets a new browser profile on the one server, and fails if the page throws or asks another server for anything. */
export const test = base.extend<{ studio: Studio }, { server: Server }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  server: [async ({}, use) => {
    const server = await startServer();
    await use(server);
    await server.stop();
  }, { scope: "worker", timeout: 900_000 }],
  studio: async ({ page, server }, use) => {
    const faults: string[] = [];
    page.on("pageerror", error => faults.push(error.stack ?? error.message));
    page.on("request", request => { if (!request.url().includes(new URL(server.address).origin)) { faults.push(request.url()); } });
    await page.goto(server.address);
    await use(new Studio(page, server));
    expect(faults).toEqual([]);
  },
});
