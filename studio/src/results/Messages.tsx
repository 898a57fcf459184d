import { CircleAlert, TriangleAlert } from "lucide";
import type { ModelDocument } from "../documents/ModelDocument";
import { openPlace } from "../documents/workspace";
import type { Diagnostic, Place } from "../server/types";
import { Empty, Icon } from "../ui/controls";
import { fileName } from "../ui/format";
import { complain } from "../ui/overlays";

function Link({ place }: { place: Place | null }) {
  return place && <button class="link" onClick={() => void openPlace(place).catch(complain)}>{fileName(place.path)}:{place.line}</button>;
}

export function DiagnosticList({ diagnostics }: { diagnostics: Diagnostic[] }) {
  return (
    <>
      {diagnostics.map(({ severity, id, message, location, hint, notes }, index) => (
        <div key={index} class={`diagnostic ${severity}`}>
          <Icon of={severity === "error" ? CircleAlert : TriangleAlert} />
          <div>
            <p>{message} <Link place={location} /> <small>{id}</small></p>
            {notes.map((note, row) => <p key={row} class="note">{note.message} <Link place={note.location} /></p>)}
            {hint !== null && <p class="note">{hint}</p>}
          </div>
        </div>
      ))}
    </>
  );
}

/** Those of the last run and of the live check, each once. */
export function diagnosticsFor(document: ModelDocument): Diagnostic[] {
  return [...new Map([...document.session.diagnostics.value, ...document.diagnostics.value].map(found => [`${found.message} ${found.location?.line}`, found])).values()];
}

export function Messages({ document }: { document: ModelDocument }) {
  const diagnostics = diagnosticsFor(document), result = document.session.result.value, printed = result?.version.value ? result.printed : [];
  return diagnostics.length + printed.length === 0 ? <Empty>There are no errors or warnings, and the model has printed nothing.</Empty> : (
    <div class="messages scrolling"><DiagnosticList diagnostics={diagnostics} /><pre>{printed.join("\n")}</pre></div>
  );
}
