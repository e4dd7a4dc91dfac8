import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Level } from "../server/types.ts";

export type Tone = "plain" | "good" | "warning" | "danger" | "info";
export const toneOf = (level: Level | undefined): Tone =>
  level ? (level === "emergency" ? "danger" : "warning") : "plain";

/** "imminent-peril" as "Imminent peril". */
export const inWords = (code: string): string =>
  code.replaceAll("-", " ").replace(/^./, (first) => first.toUpperCase());

export function Badge({ tone = "plain", children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Fault({ error }: { error: string | undefined }): VNode | null {
  return error ? (
    <p class="fault" role="alert">
      {error}
    </p>
  ) : null;
}

/** A new page takes the focus, so that the keyboard and a screen reader start at its top. */
export function Heading({ title, children }: { title: ComponentChildren; children?: ComponentChildren }): VNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => heading.current?.focus(), []);
  return (
    <div class="heading">
      <h1 ref={heading} tabIndex={-1}>
        {title}
      </h1>
      {children}
    </div>
  );
}

export function Panel({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="panel" aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

export function Facts({ facts }: { facts: Record<string, ComponentChildren> }): VNode {
  return (
    <dl class="facts">
      {Object.entries(facts).map(
        ([term, value]) =>
          value && (
            <div key={term}>
              <dt>{term}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

export function Search({ label, onChange }: { label: string; onChange(text: string): void }): VNode {
  return (
    <input
      type="search"
      aria-label={label}
      aria-keyshortcuts="/"
      placeholder={label}
      maxLength={256}
      onInput={({ currentTarget }) => onChange(currentTarget.value.trim())}
    />
  );
}

export function Toggle({ label, onChange }: { label: string; onChange(on: boolean): void }): VNode {
  return (
    <label class="check">
      <input type="checkbox" onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      {label}
    </label>
  );
}
