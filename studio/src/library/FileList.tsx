import { useSignal } from "@preact/signals";
import { FileText } from "lucide";
import { listFiles, open, relativePath, workspace } from "../documents/workspace";
import { Empty, Icon, SearchField } from "../ui/controls";
import { hasWords } from "../ui/format";
import { complain, Dialog, showDialog } from "../ui/overlays";

export function FileList() {
  const words = useSignal(""), files = workspace.value.files.filter(path => hasWords(relativePath(path), words.value));
  function choose(path: string) {
    showDialog(null);
    open(path).catch(complain);
  }

  return workspace.value.files.length === 0 ? <Empty>There are no .mo files in {workspace.value.folder} yet.</Empty> : (
    <>
      <SearchField label="Search the files" value={words.value} change={value => { words.value = value; }} />
      <div class="tree files">
        {files.map(path => <button key={path} type="button" class="row" onClick={() => { choose(path); }}><Icon of={FileText} /><span class="name">{relativePath(path)}</span></button>)}
      </div>
    </>
  );
}

export async function askOpen(): Promise<void> {
  await listFiles().then(() => { showDialog(<Dialog title="Open"><FileList /></Dialog>); }, complain);
}
