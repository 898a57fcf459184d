import type { Result } from "../run/Result";
import { download } from "../ui/download";
import { lastPart } from "../ui/format";

const rowsInPiece = 20_000;

// No name can start a spreadsheet formula, but what follows a semicolon or a tab in a quoted one could.
const quoted = (name: string) => /[,"\n\r;\t]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;

/** In the form that the command line writes: each variable in its own unit, and an empty cell while it does not exist. */
function csvOf(result: Result, names: string[]): Blob {
  const columns = [result.times, ...names.map(name => result.values(name))], pieces = [`${["time", ...names].map(quoted).join()}\n`];
  const line = (row: number) => `${columns.map(values => Number.isNaN(values[row]) ? "" : String(values[row] ?? "")).join()}\n`;
  for (let first = 0; first < result.rows; first += rowsInPiece) {
    pieces.push(Array.from({ length: Math.min(rowsInPiece, result.rows - first) }, (_, offset) => line(first + offset)).join(""));
  }

  return new Blob(pieces, { type: "text/csv" });
}

export function exportCsv(result: Result, names = result.columns.map(({ name }) => name)): void {
  download(`${lastPart(result.model)}.csv`, csvOf(result, names.filter(name => result.column(name))));
}
