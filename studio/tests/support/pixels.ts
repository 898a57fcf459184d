import type { Locator } from "@playwright/test";

export type Hue = "blue" | "orange";

/** The clearly coloured pixels of a canvas, in the coordinates of the page. */
export function pixelsOf(canvas: Locator, hue: Hue): Promise<{ x: number; y: number }[]> {
  return canvas.evaluate((source: HTMLCanvasElement, sign) => {
    const { width, height } = source, { left, top } = source.getBoundingClientRect(), pen = new OffscreenCanvas(width, height).getContext("2d"), found = [];
    pen?.drawImage(source, 0, 0);
    const colours = pen?.getImageData(0, 0, width, height).data ?? [];
    for (let pixel = 0; pixel < width * height; pixel++) {
      if (sign * ((colours[4 * pixel + 2] ?? 0) - (colours[4 * pixel] ?? 0)) > 70 && (colours[4 * pixel + 3] ?? 0) > 128) {
        found.push(pixel);
      }
    }

    return JSON.stringify(found.map(pixel => ({ x: left + pixel % width, y: top + Math.floor(pixel / width) })));
  }, hue === "blue" ? 1 : -1).then(text => JSON.parse(text) as { x: number; y: number }[]);
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
