import { ArrowLeft, Network, Scan, ZoomIn, ZoomOut } from "lucide";
import type { ModelDocument } from "../documents/ModelDocument";
import { open, trail } from "../documents/workspace";
import { Button, Empty } from "../ui/controls";
import { lastPart } from "../ui/format";
import { complain } from "../ui/overlays";
import { actionsOf } from "./actions";
import { Canvas, zoom } from "./Canvas";
import { keepLayout, layOutAnew } from "./commands";
import { wiring } from "./gestures";
import type { Sheet } from "./Sheet";

function ClassChoice({ document }: { document: ModelDocument }) {
  const outer = trail.value.at(-1), view = document.view.value, classes = view?.outline.filter(({ hasDiagram }) => hasDiagram) ?? [];
  async function goBack(path: string, name: string) {
    trail.value = trail.value.slice(0, -1);
    await open(path, name).catch(complain);
  }

  return (
    <>
      {outer && <Button label={`Back to ${lastPart(outer.name)}`} icon={ArrowLeft} onClick={() => goBack(outer.path, outer.name)} />}
      {classes.length > 1 ? (
        <select class="title" aria-label="Class" value={view?.name ?? ""} onChange={event => void open(document.path, event.currentTarget.value)}>
          {classes.map(({ name }) => <option key={name} value={name}>{lastPart(name)}</option>)}
        </select>
      ) : <strong class="title">{lastPart(view?.name ?? "")}</strong>}
    </>
  );
}

function Tools({ sheet }: { sheet: Sheet }) {
  return (
    <>
      {actionsOf(sheet).map(({ label, icon, keys, disabled, act }) => icon && <Button key={label} label={label} icon={icon} keys={keys} disabled={disabled} onClick={act} />)}
      <span class="gap" />
      <Button label="Lay out automatically" icon={Network} onClick={() => layOutAnew(sheet).catch(complain)} />
      <Button label="Zoom out" icon={ZoomOut} onClick={() => { zoom(sheet, 0.8); }} />
      <Button label="Zoom in" icon={ZoomIn} onClick={() => { zoom(sheet, 1.25); }} />
      <Button label="Fit" icon={Scan} onClick={() => { sheet.camera.value = null; }} />
    </>
  );
}

function Advice({ document }: { document: ModelDocument }) {
  const diagram = document.view.value?.diagram, refusal = wiring.value?.refusal;
  return refusal ? <div class="advice problem" role="status">{refusal}</div>
    : document.viewProblems.value.length > 0 ? <div class="advice problem">The diagram waits for the text to be mended.</div>
      : diagram?.parts.some(({ placement, offset }) => placement === null && offset !== null)
        ? <div class="advice">This layout is automatic. <Button label="Write it into the model" onClick={() => keepLayout(document.sheet)} /></div>
        : diagram?.parts.length === 0 ? <div class="advice">There are no components here. Drag one in from the library, or write equations as text.</div> : null;
}

export function DiagramPane({ document }: { document: ModelDocument }) {
  const scene = document.sheet.scene.value;
  return (
    <section class="panel diagram">
      <header><ClassChoice document={document} />{scene && <Tools sheet={document.sheet} />}</header>
      {scene ? <Canvas key={document.path} sheet={document.sheet} scene={scene} /> : <Empty>{document.view.value && "This file holds no model or block."}</Empty>}
      <Advice document={document} />
    </section>
  );
}
