import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { hrefOf } from "../parts/address.ts";
import { Fault } from "../parts/layout.tsx";
import { mayEdit } from "../server/api.ts";

/** Runs one piece of work at a time, and keeps why the last one failed. */
export function useAttempt(): [attempt: (work: () => Promise<unknown>) => void, error: string | undefined] {
  const [state, setState] = useState<{ busy?: boolean; error?: string }>({});
  const attempt = (work: () => Promise<unknown>): void => {
    if (state.busy) return;
    setState({ busy: true });
    work().then(
      () => setState({}),
      ({ message }: Error) => setState({ error: message }),
    );
  };
  return [attempt, state.error];
}

/** For what cannot be undone: it takes a second press. There is no dialog, because nothing may cover an emergency. */
export function Action({ label, run }: { label: string; run(): Promise<unknown> }): VNode | null {
  const [armed, setArmed] = useState(false);
  const [attempt, error] = useAttempt();
  if (!mayEdit()) return null;
  const press = ({ detail: clicks }: MouseEvent): void => {
    if (clicks > 1) return;
    setArmed(!armed);
    if (armed) attempt(run);
  };
  const guard = (event: KeyboardEvent): void => {
    if (event.key === "Escape") setArmed(false);
    if (event.repeat && event.key === "Enter") event.preventDefault();
  };
  return (
    <>
      <button
        type="button"
        class={armed ? "armed" : ""}
        onClick={press}
        onKeyDown={guard}
        onBlur={() => setArmed(false)}
      >
        {armed ? `Confirm: ${label.toLowerCase()}` : label}
      </button>
      <Fault error={error} />
    </>
  );
}

export function EditLink({ label, to }: { label: string; to: string[] }): VNode | null {
  return mayEdit() ? (
    <a class="button" href={hrefOf(...to)}>
      {label}
    </a>
  ) : null;
}
