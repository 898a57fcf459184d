import { useSignal } from "@preact/signals";
import { ChevronDown, ChevronRight } from "lucide";
import { useMemo } from "preact/hooks";
import type { Session } from "../run/Session";
import type { Column } from "../server/types";
import { Empty, Icon, SearchField } from "../ui/controls";
import { counted, hasWords, partsOf } from "../ui/format";
import type { Board } from "./Board";

interface Branch { column?: Column; children: Map<string, Branch> }

const mostShown = 200;

/** By components and arrays. A derivative stands beside its variable. */
function treeOf(columns: Column[]): Branch {
  const root: Branch = { children: new Map() };
  for (const column of columns) {
    const differentiated = /^der\((.*)\)$/.exec(column.name)?.[1], parts = partsOf(differentiated ?? column.name)
      .flatMap(part => part.endsWith("]") ? [part.slice(0, part.lastIndexOf("[")), part] : part);
    parts.reduce<Branch>((branch, part, depth) => {
      const label = differentiated !== undefined && depth === parts.length - 1 ? `der(${part})` : part, child: Branch = branch.children.get(label) ?? { children: new Map() };
      branch.children.set(label, child);
      return child;
    }, root).column = column;
  }

  return root;
}

function Row({ label, branch, depth, board }: { label: string; branch: Branch; depth: number; board: Board }) {
  const isOpen = useSignal(false), { column } = branch, style = { paddingLeft: `${4 + 12 * depth}px` };
  return column ? (
    <label class="row" style={style} title={`${column.name}\n${column.description}`}>
      <input type="checkbox" aria-label={`Plot ${column.name}`} checked={board.chosen?.names.includes(column.name) === true} onChange={() => { board.toggle(column.name); }} />
      <span class="name">{label}</span><span class="unit">{column.unit}</span>
    </label>
  ) : (
    <>
      <button class="row" style={style} aria-expanded={isOpen.value} onClick={() => { isOpen.value = !isOpen.value; }}>
        <span class="twist"><Icon of={isOpen.value ? ChevronDown : ChevronRight} /></span><span class="name">{label}</span>
      </button>
      {isOpen.value && <Rows branches={[...branch.children]} depth={depth + 1} board={board} />}
    </>
  );
}

/** Variables come before components. */
function Rows({ branches, depth, board }: { branches: [string, Branch][]; depth: number; board: Board }) {
  const sorted = branches.toSorted(([, one], [, other]) => Number(!one.column) - Number(!other.column));
  return (
    <>
      {sorted.slice(0, mostShown).map(([label, branch]) => <Row key={label} label={label} branch={branch} depth={depth} board={board} />)}
      {sorted.length > mostShown && <Empty>Search to find {counted(sorted.length - mostShown, "other")}.</Empty>}
    </>
  );
}

export function VariableTree({ session }: { session: Session }) {
  const words = useSignal(""), result = session.result.value, columns = result?.version.value ? result.columns : [];
  const branches = useMemo((): [string, Branch][] => words.value.trim() === "" ? [...treeOf(columns).children]
    : columns.filter(({ name }) => hasWords(name, words.value)).map(column => [column.name, { column, children: new Map() }]), [columns, columns.length, words.value]);
  return (
    <section class="panel variables">
      <header><strong class="title">Variables</strong></header>
      {result && <SearchField label="Search the variables" value={words.value} change={value => { words.value = value; }} />}
      <div class="tree"><Rows branches={branches} depth={0} board={session.board} /></div>
    </section>
  );
}
