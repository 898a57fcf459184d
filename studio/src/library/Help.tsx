import { openClass, presentSources } from "../documents/workspace";
import { api } from "../server/api";
import { trusted } from "../ui/controls";
import { complain, Dialog, showDialog } from "../ui/overlays";

/** Its only links lead to other classes. */
export function Documentation({ html }: { html: string }) {
  function follow(event: MouseEvent) {
    const target = (event.target as Element).closest("a")?.getAttribute("href");
    if (target) {
      event.preventDefault();
      void showHelp(decodeURIComponent(target.slice(1)));
    }
  }

  return <div class="documentation" onClick={follow} {...trusted(html)} />;
}

export async function showHelp(name: string): Promise<void> {
  await api.help(presentSources(), name).then(({ html, entry }) => {
    showDialog(
      <Dialog key={name} isWide title={name} acceptLabel="Open" accept={() => openClass(name)}>
        <span class="symbol large" {...trusted(entry?.icon ?? "")} />
        <p>{entry?.description}</p>
        <Documentation html={html} />
      </Dialog>,
    );
  }, complain);
}

const guide = [
  ["Add a component", "Drag it from the library, or double-click it there"],
  ["Wire", "Drag from a connector to another, or onto a wire"],
  ["Branch", "Drag from a wire to a connector"],
  ["Reshape a wire", "Select it, and drag a handle"],
  ["Set parameters", "Double-click the component"],
  ["Look inside", "Alt and double-click, or I"],
  ["Select several", "Shift and click, or Shift and drag"],
  ["Pan and zoom", "Drag the background; turn the wheel"],
  ["More", "Right-click in the diagram or the library"],
  ["Run", "Ctrl+Enter"],
  ["Zoom a plot", "Drag across it, or turn the wheel; Shift and drag pans; a double-click shows all"],
  ["Compare runs", "Keep one, then change something and run again"],
  ["Flip a switch in a run", "Choose a real-time pace, run, and use the switch among the parameters"],
];

export function showGuide(): void {
  showDialog(<Dialog isWide title="How to"><table class="listing">{guide.map(([task, way]) => <tr key={task}><th>{task}</th><td>{way}</td></tr>)}</table></Dialog>);
}
