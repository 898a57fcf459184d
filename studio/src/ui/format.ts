/** With at most so many significant digits. What does not exist is a dash. */
export function formatNumber(value: number, digits = 6, leastWithExponent = 1e7): string {
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  return Number.isNaN(value) ? "–" : size !== 0 && (size < 1e-4 || size >= leastWithExponent) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

/** Null for an empty text, and NaN for one that is no decimal number. */
export const parseNumber = (text: string) => text.trim() === "" ? null : /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : NaN;

export const counted = (count: number, noun: string) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** The parts of a dotted name, with their quotes and subscripts. */
export const partsOf = (name: string): string[] => name.match(/(?:'(?:\\.|[^'\\])*'|\[[^\]]*\]|[^.])+/g) ?? [];

export const lastPart = (name: string) => partsOf(name).at(-1) ?? name;

export const fileName = (path: string) => path.split(/[\\/]/).at(-1) ?? path;

/** The head of a package is told by its folder. */
export const fileTitle = (path: string) => path.split(/[\\/]/).slice(fileName(path) === "package.mo" ? -2 : -1).join("/");

export const hasWords = (text: string, words: string) => words.toLowerCase().split(/\s+/).every(word => text.toLowerCase().includes(word));
