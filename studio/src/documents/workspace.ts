import { batch, effect, signal, untracked } from "@preact/signals";
import { api } from "../server/api";
import type { ModelFile, Place, Sources, WorkspaceInfo } from "../server/types";
import { offsetOf, replaceText, reveal } from "../text/editor";
import { notify } from "../ui/overlays";
import { Drafts } from "./drafts";
import { ModelDocument } from "./ModelDocument";

export const workspace = signal<WorkspaceInfo>({ folder: "", files: [], solvers: [] });
export const documents = signal<ModelDocument[]>([]);

/** Null while the gallery shows. */
export const active = signal<ModelDocument | null>(null);

/** The classes from which the user has gone into a component, outermost first. */
export const trail = signal<{ path: string; name: string }[]>([]);

const closers = new Map<ModelDocument, () => void>();
let drafts: Drafts;

const unsaved = () => untracked(() => Object.fromEntries(documents.value.filter(open => open.isDirty.value).map(open => [open.path, open.text.value])));

export const presentSources = (): Sources => untracked(() => active.value?.sources) ?? { path: null, texts: unsaved() };
export const pathInFolder = (name: string) => workspace.value.folder + (workspace.value.folder.includes("\\") ? "\\" : "/") + name;
export const relativePath = (path: string) => path.startsWith(pathInFolder("")) ? path.slice(pathInFolder("").length) : path;
export const listFiles = async () => { workspace.value = await api.workspace(); };

function add(file: ModelFile, text = file.text, className: string | null = null): ModelDocument {
  const added = new ModelDocument(file, text, className, unsaved);
  let keptPath: string | null = null;
  function dropDraft() {
    if (keptPath !== null) {
      drafts.drop(keptPath);
    }

    keptPath = null;
  }

  const stopKeeping = effect(() => {
    const draft = { file: added.file.value, text: added.text.value };
    if (!added.isDirty.value || keptPath !== added.path) {
      dropDraft();
    }

    try {
      if (added.isDirty.value) {
        drafts.keep(draft);
        keptPath = added.path;
      }
    } catch {
      notify("The browser has no room to keep this text over a reload. Save it.");
    }
  });
  closers.set(added, () => {
    stopKeeping();
    dropDraft();
  });
  documents.value = [...documents.value, added];
  return added;
}

/** Brings back the drafts, and what this tab had open. */
export async function restore(): Promise<void> {
  await listFiles();
  drafts = new Drafts(workspace.value.folder);
  const desk = drafts.desk, kept = new Map(drafts.all().map(draft => [draft.file.path, draft]));
  for (const path of new Set([...desk.paths, ...kept.keys()])) {
    const file = kept.get(path)?.file ?? await api.read(path).catch(() => null);
    if (file) {
      add(file, kept.get(path)?.text, path === desk.active ? desk.className : null);
    }
  }

  await activate(documents.value.find(open => open.path === desk.active) ?? null);
  effect(() => {
    drafts.desk = { paths: documents.value.map(open => open.path), active: active.value?.path ?? null, className: active.value?.view.value?.name ?? null };
  });
}

export async function activate(chosen: ModelDocument | null, className?: string): Promise<void> {
  active.value = chosen;
  await chosen?.show(className);
}

export async function open(path: string, className?: string): Promise<ModelDocument> {
  const file = documents.value.some(known => known.path === path) ? null : await api.read(path);
  const opened = documents.value.find(known => known.path === path) ?? add(file ?? await api.read(path));
  await activate(opened, className);
  const entry = opened.view.value?.outline.find(({ name }) => name === className);
  if (entry) {
    reveal(opened.editor, entry.offset, "start");
  }

  return opened;
}

export async function openClass(name: string): Promise<ModelDocument> {
  const { entry } = await api.help(presentSources(), name);
  if (!entry?.path) {
    throw new RangeError(`${name} has no text of its own.`);
  }

  return open(entry.path, name);
}

export async function openPlace(place: Place): Promise<void> {
  const { editor } = await open(place.path);
  reveal(editor, offsetOf(editor, place));
  editor.focus();
}

/** The file is made when it is first saved. */
export async function create(path: string, text: string): Promise<void> {
  await activate(add({ path, text: "", version: null, isWritable: true }, text));
}

export function close(closed: ModelDocument): void {
  closers.get(closed)?.();
  closers.delete(closed);
  closed.close();
  batch(() => {
    documents.value = documents.value.filter(other => other !== closed);
    trail.value = [];
    if (active.value === closed) {
      void activate(documents.value.at(-1) ?? null);
    }
  });
}

/** Under another path, it makes a new file and never replaces one. */
export async function save(saved: ModelDocument, path = saved.path): Promise<void> {
  await saved.settled();
  saved.file.value = await api.save(path, saved.text.value, path === saved.path ? saved.file.value.version : null);
  await Promise.all([listFiles(), saved.show()]);
}

/** Takes the file as it is on the disk. Undo brings the earlier text back. */
export async function reload(stale: ModelDocument): Promise<void> {
  const file = await api.read(stale.path);
  batch(() => {
    stale.file.value = file;
    replaceText(stale.editor, file.text);
  });
}

/** Follows what other programs have done, wherever that loses no work. */
export async function catchUp(): Promise<void> {
  await listFiles();
  for (const clean of documents.value.filter(known => known.file.value.isWritable && !known.isDirty.value)) {
    const file = await api.read(clean.path).catch(() => null);
    if (file && file.version !== clean.file.value.version && !clean.isDirty.value) {
      await reload(clean);
    }
  }
}
