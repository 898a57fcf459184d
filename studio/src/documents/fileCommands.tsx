import { api, Failure } from "../server/api";
import { Button } from "../ui/controls";
import { fileName } from "../ui/format";
import { askFor, complain, Dialog, showDialog } from "../ui/overlays";
import type { ModelDocument } from "./ModelDocument";
import { close, create, documents, listFiles, pathInFolder, reload, save, workspace } from "./workspace";

const conflict = 409;

function requireFree(path: string): string {
  if (workspace.value.files.includes(path) || documents.value.some(open => open.path === path)) {
    throw new RangeError(`There is a ${fileName(path)} already.`);
  }

  return path;
}

/** A file in a package's folder must name that package. */
async function withinClause(): Promise<string> {
  const path = pathInFolder("package.mo"), head = workspace.value.files.includes(path) ? (await api.view({ path, texts: {} }, null)).outline[0] : undefined;
  return head ? `within ${head.name};\n` : "";
}

export function askNew(): void {
  askFor("New model", [{ label: "Name", value: "Untitled", note: `It will be saved in ${workspace.value.folder}` }], async ([name = ""]) => {
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      throw new RangeError("Use letters, digits and _, and start with a letter.");
    }

    await listFiles();
    await create(requireFree(pathInFolder(`${name}.mo`)), `${await withinClause()}model ${name}\nequation\nend ${name};\n`);
  }, "Create");
}

export function askSaveAs(saved: ModelDocument): void {
  askFor("Save as", [{ label: "File", value: fileName(saved.path), note: `In ${workspace.value.folder}` }],
    ([name = ""]) => save(saved, requireFree(pathInFolder(name.endsWith(".mo") ? name : `${name}.mo`))), "Save");
}

/** A library's file can only be copied into the folder. */
export async function askSave(saved: ModelDocument): Promise<void> {
  if (!saved.file.value.isWritable) {
    askSaveAs(saved);
    return;
  }

  try {
    await save(saved);
  } catch (thrown) {
    if (!(thrown instanceof Failure && thrown.status === conflict)) {
      complain(thrown);
      return;
    }

    showDialog(
      <Dialog title="Not saved" acceptLabel="Load that version" accept={() => reload(saved)} buttons={<Button label="Save as…" onClick={() => { askSaveAs(saved); }} />}>
        <p>{thrown.message}, and is left as it is. Save your text under another name, or load the other version. Undo then brings yours back.</p>
      </Dialog>,
    );
  }
}

export function askClose(closed: ModelDocument): void {
  if (closed.isDirty.value) {
    showDialog(<Dialog title="Close without saving?" acceptLabel="Discard" accept={() => { close(closed); }}><p>{fileName(closed.path)} has changes that are not saved.</p></Dialog>);
  } else {
    close(closed);
  }
}
