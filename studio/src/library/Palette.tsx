import { signal, useSignal } from "@preact/signals";
import { Box, ChevronDown, ChevronRight, Package } from "lucide";
import { addPart } from "../diagram/commands";
import { active, openClass, presentSources, workspace } from "../documents/workspace";
import { api } from "../server/api";
import type { ClassEntry } from "../server/types";
import { Empty, Icon, SearchField, trusted } from "../ui/controls";
import { lastPart } from "../ui/format";
import { complain, showMenu } from "../ui/overlays";
import { useAnswer } from "../ui/useAnswer";
import { showHelp } from "./Help";

export const draggedClass = signal<ClassEntry | null>(null);

const expanded = signal<ReadonlySet<string>>(new Set(["EqSim"]));

function Row({ entry, depth, isFound = false }: { entry: ClassEntry; depth: number; isFound?: boolean }) {
  const { name, componentName, description } = entry, canExpand = entry.hasChildren && !isFound, isOpen = canExpand && expanded.value.has(name);
  const toggle = () => { expanded.value = new Set(isOpen ? [...expanded.value].filter(other => other !== name) : [...expanded.value, name]); };
  const add = () => active.value && addPart(active.value.sheet, entry), open = () => openClass(name).catch(complain);
  const use = () => void (componentName === null ? null : entry.isExperiment ? open() : add());
  return (
    <>
      <div class="row" role="treeitem" aria-label={name} aria-expanded={canExpand ? isOpen : undefined} tabindex={0} title={`${name}\n${description}`}
        style={{ paddingLeft: `${4 + 12 * depth}px` }} draggable={componentName !== null}
        onDragStart={event => { draggedClass.value = entry; event.dataTransfer?.setData("text/plain", name); }}
        onDragEnd={() => { draggedClass.value = null; }}
        onClick={canExpand ? toggle : undefined}
        onDblClick={use}
        onKeyDown={event => { if (event.key === "Enter") { (componentName === null ? toggle : use)(); } }}
        onContextMenu={event => {
          event.preventDefault();
          showMenu(event, [{ label: "Add to the diagram", disabled: componentName === null, act: add }, { label: "Open", act: open }, { label: "Help", act: () => showHelp(name) }]);
        }}>
        {!isFound && <span class="twist">{canExpand && <Icon of={isOpen ? ChevronDown : ChevronRight} />}</span>}
        {entry.icon === "" ? <span class="symbol plain"><Icon of={componentName === null ? Package : Box} /></span> : <span class="symbol" {...trusted(entry.icon)} />}
        <span class="name">{lastPart(name)}{isFound && <small>{name.slice(0, -lastPart(name).length - 1)}</small>}</span>
      </div>
      {isOpen && <Children name={name} depth={depth + 1} />}
    </>
  );
}

/** What makes the palette ask again: other files, or other classes in the open one. */
const stamp = () => [workspace.value.files.join(), active.value?.view.value?.outline.map(({ name }) => name).join(), active.value?.file.value.version];

function Children({ name, depth }: { name: string | null; depth: number }) {
  const entries = useAnswer(() => api.classes(presentSources(), name), stamp());
  return <>{entries?.filter(({ hasChildren, componentName }) => hasChildren || componentName !== null).map(entry => <Row key={entry.name} entry={entry} depth={depth} />)}</>;
}

function Found({ words }: { words: string }) {
  const found = useAnswer(() => api.search(presentSources(), words), [words, ...stamp()], 120);
  return found?.length ? <>{found.map(entry => <Row key={entry.name} entry={entry} depth={0} isFound />)}</> : <Empty>{found ? "Nothing has those words." : "Searching…"}</Empty>;
}

export function Palette() {
  const words = useSignal("");
  return (
    <>
      <SearchField label="Search the library" value={words.value} change={value => { words.value = value; }} />
      <div class="tree" role="tree">{words.value.trim() === "" ? <Children name={null} depth={0} /> : <Found words={words.value} />}</div>
    </>
  );
}
