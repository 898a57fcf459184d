import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer, get, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { expect, type Page } from "@playwright/test";
import { decay } from "./support/models";
import { libraryText } from "./support/server";
import { test } from "./support/Studio";

const statusOf = (page: Page, name: string, body: unknown) =>
  page.evaluate(async ([path, json]) => (await fetch(path, { method: "POST", body: json })).status, [`api/${name}`, JSON.stringify(body)] as const);

test("an address without the token is refused", async ({ page, server }) => {
  for (const path of ["/", "/index.html", `/${"0".repeat(32)}/`]) {
    expect((await page.goto(new URL(path, server.address).href))?.status()).toBe(403);
    await expect(page.locator("body")).toContainText("wrong token");
  }
});

test("another Host is refused", async ({ page, server }) => {
  // Chromium takes every name under localhost for the loopback address.
  expect((await page.goto(server.address.replace("127.0.0.1", "other.localhost")))?.status()).toBe(403);
  await expect(page.locator("body")).toContainText("wrong Host");
  const [answer] = await once(get(server.address, { headers: { Host: "127.0.0.1:1" } }), "response") as [IncomingMessage];
  expect(answer.resume().statusCode).toBe(403);
});

test("a page of another Origin is refused, even with the token", async ({ page, server }) => {
  const other = createServer((_request, response) => response.end("<p>Another site")).listen(0, "127.0.0.1");
  await once(other, "listening");
  await page.goto(`http://127.0.0.1:${(other.address() as AddressInfo).port}/`);
  const order = [`${server.address}api/save`, JSON.stringify({ path: "Planted.mo", text: decay("Planted"), version: null })] as const;
  const [response] = await Promise.all([
    page.waitForResponse(order[0]), page.evaluate(async ([address, body]) => { await fetch(address, { method: "POST", mode: "no-cors", body }).catch(() => null); }, order),
  ]);
  other.close().closeAllConnections();
  expect(response.status()).toBe(403);
  expect(existsSync(join(server.folder, "Planted.mo"))).toBe(false);
});

test("files outside the folder are refused, and a library is only read", async ({ studio, page, server }) => {
  const secret = join(server.root, "Secret.mo"), library = join(server.library, "Parts.mo");
  writeFileSync(secret, decay("Secret"));
  symlinkSync(secret, studio.pathOf("Link.mo"));
  for (const path of [secret, "../Secret.mo", "Link.mo"]) {
    expect(await statusOf(page, "read", path)).toBe(403);
    expect(await statusOf(page, "save", { path, text: "", version: null })).toBe(403);
  }

  expect(await statusOf(page, "read", library)).toBe(200);
  expect(await statusOf(page, "save", { path: library, text: "", version: null })).toBe(403);
  expect([secret, library].map(path => readFileSync(path, "utf8"))).toEqual([decay("Secret"), libraryText]);

  await studio.openNew("Writer.mo", 'model Writer\n  EqSim.Blocks.Sinks.ToFile sink(file = "../written.txt", u = {time});\nend Writer;\n');
  await studio.run(undefined, /^Failed/);
  await expect(page.locator(".messages")).toContainText("it lies outside the studio's folder");
  expect(readdirSync(server.root).sort()).toEqual(["Secret.mo", "models", "models library"]);
});

test("a model's text and documentation never run as script", async ({ studio, page }) => {
  const markup = "<img src=x onerror=document.title=1><script>document.title=1</script>", link = "<a href='javascript:document.title=1' onclick='document.title=1'>link</a>";
  await studio.openNew("Marked.mo", `model Marked "${markup}"
  model Part "${markup}"
    parameter Real k(unit = "1") = 1 "${markup}";
    output Real '${markup}' = time;
    annotation(Icon(graphics = {Rectangle(extent = {{-90, -90}, {90, 90}}), Text(extent = {{-90, -20}, {90, 20}}, textString = "</text>${markup}")}),
      Documentation(info = "<html>${markup}${link}</html>"));
  end Part;
  Part part;
equation
  assert(time < 0.5, "${markup}", AssertionLevel.warning);
end Marked;`);
  await expect(studio.diagram.locator("text").first()).toHaveText(`</text>${markup}`);
  await studio.part("part").dblclick();
  await expect(studio.dialog.getByRole("row").first()).toContainText(markup);
  await studio.dialog.getByText("Help").click();
  await studio.dialog.getByText("link").click();
  await expect(studio.dialog.locator("img, script, [onclick], [href]")).toHaveCount(0);
  await studio.button("Cancel").click();
  await studio.run();
  await studio.plot(`part.'${markup}'`);
  await expect(page.locator(".legend").first()).toContainText(markup);
  await studio.showTab("Messages");
  await expect(page.locator(".messages")).toContainText(markup);
  await expect(page.locator("main").locator("img, script")).toHaveCount(0);

  // Markup that did get through would still be stopped by the page's policy.
  expect(await page.evaluate(() => new Promise(resolve => {
    addEventListener("securitypolicyviolation", ({ effectiveDirective }) => { resolve(effectiveDirective); });
    document.body.append(Object.assign(document.createElement("script"), { textContent: "document.title = 1" }));
  }))).toBe("script-src-elem");
  await expect(page).toHaveTitle("EqSim Studio");
});

test("unsaved work survives a reload, and a save keeps a file that was changed elsewhere", async ({ studio, page }) => {
  const mine = `${decay("Shared")}// mine\n`, theirs = `${decay("Shared")}// theirs\n`;
  await studio.openNew("Shared.mo", decay("Shared"));
  await studio.type(mine);
  await page.reload();
  await expect(studio.editor).toContainText("// mine");
  expect(studio.read("Shared.mo")).toBe(decay("Shared"));

  writeFileSync(studio.pathOf("Shared.mo"), theirs);
  await studio.button("Save").click();
  await expect(studio.dialog).toContainText("Shared.mo has been changed elsewhere");
  await studio.button("Save as…").click();
  await studio.answer({ File: "Mine.mo" });
  expect([studio.read("Shared.mo"), studio.read("Mine.mo")]).toEqual([theirs, mine]);
});

test("a model that fails, never ends or kills its process leaves the server usable", async ({ studio, page }) => {
  const calling = (body: string) => `model Bad\n  function f\n    input Real u;\n    output Real y;\n  ${body}\n  end f;\n  output Real y = f(time);\nend Bad;\n`;
  await studio.openNew("Bad.mo", calling('algorithm y := u; assert(u < 0.5, "too late");'));
  await studio.run(undefined, /^Failed/);
  await expect(page.locator(".messages")).toContainText("too late");

  // Without the naps, the loop would reach its limit of rounds before it could be stopped.
  const nap = 'function nap input Integer time; external "C#" System.Threading.Thread.Sleep(time); end nap;';
  await studio.type(calling(`protected ${nap} algorithm y := u; while y > 0.5 loop nap(10); end while;`));
  await studio.button("Run").click();
  await expect(studio.button("Pause")).toBeEnabled();
  await page.waitForTimeout(500);
  await studio.button("Stop").click();
  await expect(studio.state).toHaveText("Stopped");

  const quit = 'function quit input Integer status; external "C#" System.Environment.Exit(status); end quit;';
  await studio.type(calling(`protected ${quit} algorithm y := u; quit(3);`));
  await studio.run(undefined, /^Failed/);
  await expect(page.locator(".messages")).toContainText("died with status 3");

  await studio.type(decay("Bad"));
  await studio.run();
  expect(await studio.reading("x")).toBeCloseTo(Math.exp(-1), 4);
});
