import { ClipboardPaste, Copy, CopyPlus, FlipHorizontal2, RotateCw, SlidersHorizontal, SquareArrowDownRight, TextCursorInput, Trash2, type IconNode } from "lucide";
import { render } from "preact";
import { showHelp } from "../library/Help";
import { download } from "../ui/download";
import { lastPart } from "../ui/format";
import type { MenuItem } from "../ui/overlays";
import { copy, duplicate, mirror, nudge, openInside, paste, recolour, remove, rename, rotate } from "./commands";
import { Picture } from "./Drawing";
import { grid } from "./geometry";
import { showParameters } from "./ParameterDialog";
import type { Sheet } from "./Sheet";

/** One list serves the toolbar, which shows those with an icon, the menu and the keys. */
export interface Action extends MenuItem { icon?: IconNode }

function exportPicture(sheet: Sheet): void {
  const holder = document.createElement("div"), scene = sheet.scene.value;
  render(scene && <Picture scene={scene} />, holder);
  download(`${lastPart(sheet.document.view.value?.name ?? "")}.svg`, new Blob([new XMLSerializer().serializeToString(holder.firstChild ?? holder)], { type: "image/svg+xml" }));
}

export function actionsOf(sheet: Sheet): Action[] {
  const parts = sheet.selectedParts, wires = sheet.selectedWires, only = parts.length === 1 ? parts[0]?.part : undefined, hasNone = parts.length === 0;
  return [
    { label: "Parameters", icon: SlidersHorizontal, keys: "Enter", disabled: parts.length > 1, act: () => showParameters(sheet.document, only ?? null) },
    { label: "Open inside", icon: SquareArrowDownRight, keys: "I", disabled: !only, act: () => openInside(sheet) },
    { label: "Rotate", icon: RotateCw, keys: "R", disabled: hasNone, act: () => rotate(sheet) },
    { label: "Mirror", icon: FlipHorizontal2, keys: "M", disabled: hasNone, act: () => mirror(sheet) },
    { label: "Rename", icon: TextCursorInput, keys: "F2", disabled: !only, act: () => { rename(sheet); } },
    { label: "Copy", icon: Copy, keys: "Ctrl+C", disabled: hasNone, act: () => { copy(sheet); } },
    { label: "Paste", icon: ClipboardPaste, keys: "Ctrl+V", act: () => paste(sheet) },
    { label: "Duplicate", icon: CopyPlus, keys: "Ctrl+D", disabled: hasNone, act: () => duplicate(sheet) },
    { label: "Delete", icon: Trash2, keys: "Delete", disabled: hasNone && wires.length === 0, act: () => remove(sheet) },
    { label: "Colour", disabled: wires.length === 0, act: () => { recolour(sheet); } },
    { label: "Plot its variables", disabled: !only, act: () => sheet.document.session.plotPart(only?.name ?? "") },
    { label: "Help", keys: "F1", act: () => showHelp(only?.className ?? sheet.document.view.value?.name ?? "") },
    { label: "Select all", keys: "Ctrl+A", act: () => { sheet.selection.value = new Set(sheet.scene.value?.parts.map(({ part }) => part.name)); } },
    { label: "Export as SVG", act: () => { exportPicture(sheet); } },
  ];
}

const arrows: Record<string, [number, number] | undefined> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export function takeKey(sheet: Sheet, event: KeyboardEvent): void {
  const key = event.key === "Backspace" ? "Delete" : event.key.length === 1 ? event.key.toUpperCase() : event.key, arrow = arrows[key];
  const action = actionsOf(sheet).find(({ keys, disabled }) => !disabled && keys === (event.ctrlKey || event.metaKey ? `Ctrl+${key}` : key));
  if (action ?? arrow) {
    event.preventDefault();
    action?.act();
  }

  if (arrow) {
    void nudge(sheet, { x: grid * arrow[0], y: grid * arrow[1] });
  }
}
