import type { ComponentChildren, VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { goTo, hrefOf } from "../parts/address.ts";
import { Fault, Heading } from "../parts/layout.tsx";
import { type ApiError, pathOf, request } from "../server/api.ts";
import { useAttempt } from "./action.tsx";
import { type Field, FieldInput, valueIn } from "./field.tsx";

const CHANGED = "Somebody has changed this since you opened it, so nothing was saved. Cancel, and edit it again.";

type Entry = Record<string, unknown>;

interface FormProps {
  /** By heading. */
  sections: Record<string, Field[]>;
  entry: Entry;
  back: string[];
  /** Takes the keys that were changed, and all of them. */
  save(changed: Entry, all: Entry): Promise<void>;
  children?: ComponentChildren;
}

export function EntryForm({ sections, entry, back, save, children }: FormProps): VNode {
  const [attempt, error] = useAttempt();
  const form = useRef<HTMLFormElement>(null);
  const read = (): [string, unknown][] => {
    const data = new FormData(form.current ?? undefined);
    return Object.values(sections).flatMap((fields) =>
      fields.map((field) => [field.key, valueIn(data, field)] as [string, unknown]),
    );
  };
  const atFirst = useRef<Entry>({});
  useLayoutEffect(() => {
    atFirst.current = Object.fromEntries(read());
  }, []);
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const changed = read().filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(atFirst.current[key]));
    attempt(() => save(Object.fromEntries(changed), Object.fromEntries(read())));
  };
  return (
    <form ref={form} class="editor" onSubmit={submit}>
      {children}
      {Object.entries(sections).map(([legend, fields]) => (
        <fieldset key={legend} class="panel">
          <legend>{legend}</legend>
          <div class="fields">
            {fields.map((field) => (
              <FieldInput key={field.key} field={field} value={entry[field.key]} />
            ))}
          </div>
        </fieldset>
      ))}
      <div class="buttons">
        <button type="submit" class="primary">
          Save
        </button>
        <a class="button" href={hrefOf(...back)}>
          Cancel
        </a>
        <Fault error={error} />
      </div>
    </form>
  );
}

interface Props extends Pick<FormProps, "sections"> {
  title: ComponentChildren;
  /** In the API: a list for `Creator`, and an entry for `Editor`. The first two steps are also a page. */
  steps: string[];
}

export function Creator({ title, steps, sections }: Props): VNode {
  const save = async (_changed: Entry, body: Entry): Promise<void> => {
    const created: { id: string } = await (await request(pathOf(steps), { method: "POST", body })).json();
    goTo(...steps, created.id);
  };
  return (
    <>
      <Heading title={title} />
      <EntryForm sections={sections} entry={{}} back={steps} save={save} />
    </>
  );
}

/** Sends only what was changed, and only if the entry is still as it was read. */
export function Editor({ title, steps, sections }: Props): VNode {
  const [path, back] = [pathOf(steps), steps.slice(0, 2)];
  const [read, setRead] = useState<{ entry: Entry; etag: string }>();
  const [attempt, error] = useAttempt();
  useEffect(() => {
    attempt(async () => {
      const response = await request(path);
      setRead({ entry: await response.json(), etag: response.headers.get("etag") ?? "" });
    });
  }, []);
  const save = async (body: Entry): Promise<void> => {
    await request(path, { method: "PATCH", body, etag: read?.etag }).catch((failure: ApiError) => {
      throw failure.status === 412 ? new Error(CHANGED) : failure;
    });
    goTo(...back);
  };
  return (
    <>
      <Heading title={title} />
      <Fault error={error} />
      {read && <EntryForm sections={sections} entry={read.entry} back={back} save={save} />}
    </>
  );
}
