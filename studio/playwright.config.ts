import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const chromium = process.env.CHROMIUM ?? process.env.PATH?.split(delimiter).map(folder => join(folder, "chromium")).find(existsSync);
if (chromium === undefined) {
  throw new Error("The tests need Chromium: put chromium on the path, or name it in CHROMIUM.");
}

export default defineConfig({
  testDir: "tests",
  outputDir: "../artifacts/studio-tests",
  reporter: "list",
  workers: 1,
  forbidOnly: true,

  // Only a test that has failed waits so long.
  timeout: 180_000,
  expect: { timeout: 30_000 },
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 30_000,
    screenshot: "only-on-failure",
    launchOptions: { executablePath: chromium, args: ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync", "--enable-unsafe-swiftshader"] },
  },
  projects: [{ name: "tests", testMatch: "*.spec.ts" }, { name: "benchmark", testMatch: "*.bench.ts" }],
});
