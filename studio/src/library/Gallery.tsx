import { FilePlus2 } from "lucide";
import { Picture } from "../diagram/Drawing";
import { newGeometry, noGeometry, Scene } from "../diagram/scene";
import { askNew } from "../documents/fileCommands";
import { open, workspace } from "../documents/workspace";
import { api } from "../server/api";
import type { ClassEntry, Preview } from "../server/types";
import { Button } from "../ui/controls";
import { lastPart } from "../ui/format";
import { complain } from "../ui/overlays";
import { useAnswer } from "../ui/useAnswer";
import { FileList } from "./FileList";

/** An example's diagram if it has wires, and otherwise its last equations. */
function Thumbnail({ text, diagram }: Preview) {
  const scene = new Scene(diagram, noGeometry, newGeometry());
  const [equations = ""] = (text.split(/^(?:equation|algorithm)\n/m).at(-1) ?? "").replace(/^ {2}/gm, "").split(/^(?:assert|annotation)\(/m);
  return scene.wires.length > 0 ? <Picture scene={scene} /> : <pre>{equations.trim()}</pre>;
}

function Card({ entry, preview }: { entry: ClassEntry; preview?: Preview }) {
  return (
    <button class="card" aria-label={lastPart(entry.name)} onClick={() => void open(entry.path, entry.name).then(({ session }) => session.run(), complain)}>
      <span class="preview">{preview && <Thumbnail {...preview} />}</span>
      <strong>{lastPart(entry.name).replace(/(?<=[a-z])[A-Z]/g, initial => ` ${initial.toLowerCase()}`)}{preview?.text.includes("Visuals.") && <span class="badge">3D</span>}</strong>
      <span>{entry.description}</span>
    </button>
  );
}

export function Gallery() {
  const examples = useAnswer(() => api.classes({ path: null, texts: {} }, "EqSim.Examples"), []), previews = useAnswer(api.previews, []);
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
        <div class="cards">{examples?.filter(({ isExperiment }) => isExperiment).map(entry => <Card key={entry.name} entry={entry} preview={previews?.[entry.name]} />)}</div>
      </section>
    </main>
  );
}
