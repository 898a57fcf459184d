import type { IconNode } from "lucide";
import { h, type ComponentChildren } from "preact";

export function Icon({ of }: { of: IconNode }) {
  return <svg class="glyph" viewBox="0 0 24 24" aria-hidden="true">{of.map(([tag, attributes]) => h(tag, attributes))}</svg>;
}

interface ButtonProps {
  /** Its name, which shows as a tip where there are no children. */
  label: string;
  icon?: IconNode;
  keys?: string;
  isPrimary?: boolean;
  isOn?: boolean;
  disabled?: boolean;
  onClick: () => unknown;
  children?: ComponentChildren;
}

export function Button({ label, icon, keys, isPrimary, isOn, disabled, onClick, children }: ButtonProps) {
  return (
    <button type="button" class={isPrimary ? "primary" : "quiet"} title={keys ? `${label} (${keys})` : label} aria-label={label} aria-pressed={isOn} disabled={disabled}
      onClick={() => void onClick()}>
      {icon && <Icon of={icon} />}{icon ? children : children ?? label}
    </button>
  );
}

export function Tabs<Name extends string>(props: { names: readonly Name[]; chosen: Name; choose: (name: Name) => void; badges?: Partial<Record<Name, number>> }) {
  return (
    <div class="tabs" role="tablist">
      {props.names.map(name => (
        <button key={name} role="tab" aria-selected={name === props.chosen} onClick={() => { props.choose(name); }}>
          {name}{props.badges?.[name] ? <span class="badge">{props.badges[name]}</span> : null}
        </button>
      ))}
    </div>
  );
}

export function SearchField({ label, value, change }: { label: string; value: string; change: (value: string) => void }) {
  return <input type="search" class="search" placeholder={label} aria-label={label} value={value} onInput={event => { change(event.currentTarget.value); }} />;
}

export const Empty = ({ children }: { children: ComponentChildren }) => <div class="empty"><p>{children}</p></div>;

/** Markup that the server wrote anew from numbers, escaped text and a fixed list of tags. Nothing else may come here. */
export const trusted = (markup: string) => ({ dangerouslySetInnerHTML: { __html: markup } });
