import { signal } from "@preact/signals";
import { CircleAlert, CircleCheck, TriangleAlert } from "lucide";
import { useLayoutEffect, useRef } from "preact/hooks";
import { DiagramPane } from "./diagram/DiagramPane";
import type { ModelDocument } from "./documents/ModelDocument";
import { relativePath } from "./documents/workspace";
import { FileList } from "./library/FileList";
import { Palette } from "./library/Palette";
import { ResultsPane } from "./results/ResultsPane";
import { VariableTree } from "./results/VariableTree";
import { Knobs } from "./run/Knobs";
import { Icon, Tabs } from "./ui/controls";
import { counted } from "./ui/format";
import { Split } from "./ui/Split";

export const shownPanes = signal({ Diagram: true, Text: true, Results: true });

const sideTabs = ["Library", "Files"] as const, sideTab = signal<(typeof sideTabs)[number]>("Library");

function Verdict({ document }: { document: ModelDocument }) {
  const diagnostics = document.diagnostics.value, worst = diagnostics.find(({ severity }) => severity === "error") ?? diagnostics[0];
  const { equations, states = 0 } = document.checked.value ?? {};
  return (
    <button class={`verdict ${worst?.severity ?? ""}`} aria-label="Live check" title={worst?.message} onClick={() => { document.session.board.tab.value = "Messages"; }}>
      {(worst ?? equations !== undefined) && <Icon of={!worst ? CircleCheck : worst.severity === "error" ? CircleAlert : TriangleAlert} />}
      <span class="name">{worst?.message ?? (equations !== undefined && `${counted(equations, "equation")}, ${counted(states, "state")}`)}</span>
    </button>
  );
}

function TextPane({ document }: { document: ModelDocument }) {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => { holder.current?.replaceChildren(document.editor.dom); }, [document]);
  return (
    <section class="panel text">
      <header>
        <strong class="title" title={relativePath(document.path)}>Text</strong>
        {!document.file.value.isWritable && <small>Library file: saving makes a copy</small>}
        <span class="gap" /><Verdict document={document} />
      </header>
      <div class="editor" ref={holder} />
    </section>
  );
}

export function Workbench({ document }: { document: ModelDocument }) {
  const shown = shownPanes.value, isDrawn = document.view.value?.diagram?.wires.length !== 0 || !document.file.value.version || document.file.value.isWritable;
  const { result, board } = document.session, hasResults = result.value !== null || board.tab.value === "Messages";

  // The results take their room when there are some, and the diagram then fits itself into what is left.
  useLayoutEffect(() => { document.sheet.camera.value = null; }, [hasResults]);
  const editors = (
    <>
      <section class="panel side">
        <header><Tabs names={sideTabs} chosen={sideTab.value} choose={name => { sideTab.value = name; }} /></header>
        {sideTab.value === "Library" ? <Palette /> : <FileList />}
      </section>
      <Split share={isDrawn ? 0.56 : 0.42} first={shown.Diagram ? <DiagramPane document={document} /> : null} second={shown.Text ? <TextPane document={document} /> : null} />
    </>
  );
  const results = (
    <>
      <VariableTree session={document.session} />
      <ResultsPane key={document.path} document={document} />
      <Knobs document={document} />
    </>
  );
  return <main><Split isVertical share={hasResults ? 0.53 : 0.8} first={shown.Diagram || shown.Text ? editors : null} second={shown.Results ? results : null} /></main>;
}
