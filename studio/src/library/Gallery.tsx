import { FilePlus2 } from "lucide";
import { Picture } from "../diagram/Drawing";
import { noGeometry, Scene } from "../diagram/scene";
import { askNew } from "../documents/fileCommands";
import { open, workspace } from "../documents/workspace";
import { api } from "../server/api";
import type { ClassEntry } from "../server/types";
import { Button } from "../ui/controls";
import { lastPart } from "../ui/format";
import { complain } from "../ui/overlays";
import { useAnswer } from "../ui/useAnswer";
import { FileList } from "./FileList";

/** An example's diagram if it has wires, and otherwise its last equations. */
async function previewOf({ name, path }: ClassEntry) {
  const { text } = await api.read(path), { diagram } = await api.view({ path, texts: { [path]: text } }, name);
  const scene = diagram && new Scene(diagram, noGeometry, { placements: new Map(), routes: new Map() });
  const equations = text.slice(Math.max(text.lastIndexOf("\nequation\n"), text.lastIndexOf("\nalgorithm\n")) + 1).split("\n").slice(1, 9).map(line => line.slice(2)).join("\n");
  return { picture: scene?.wires.length ? <Picture scene={scene} /> : <pre>{equations}</pre>, isAnimated: text.includes("Visuals.") };
}

function Card({ entry }: { entry: ClassEntry }) {
  const preview = useAnswer(() => previewOf(entry), [entry]);
  return (
    <button class="card" aria-label={lastPart(entry.name)} onClick={() => void open(entry.path, entry.name).then(({ session }) => session.run(), complain)}>
      <span class="preview">{preview?.picture}</span>
      <strong>{lastPart(entry.name).replace(/(?<=[a-z])[A-Z]/g, initial => ` ${initial.toLowerCase()}`)}{preview?.isAnimated && <span class="badge">3D</span>}</strong>
      <span>{entry.description}</span>
    </button>
  );
}

export function Gallery() {
  const examples = useAnswer(() => api.classes({ path: null, texts: {} }, "EqSim.Examples"), []);
  return (
    <main class="gallery">
      <aside class="panel">
        <h1>Your models</h1>
        <small title={workspace.value.folder}>{workspace.value.folder}</small>
        <Button isPrimary label="New model" icon={FilePlus2} onClick={askNew}>New model</Button>
        <FileList />
      </aside>
      <section>
        <h1>Examples <small>Click one to open and run it</small></h1>
        <div class="cards">{examples?.filter(({ isExperiment }) => isExperiment).map(entry => <Card key={entry.name} entry={entry} />)}</div>
      </section>
    </main>
  );
}
