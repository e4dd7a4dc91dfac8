import type { VNode } from "preact";
import { useId } from "preact/hooks";
import { inWords } from "../parts/layout.tsx";

/** One key of an entry. The server judges its value. */
export interface Field {
  key: string;
  label: string;
  kind: "text" | "password" | "number" | "flag" | "ids" | "choice" | "set";
  options?: readonly string[];
  hint?: string;
  required?: boolean;
}

/** A field's value as the API takes it. An empty one is null, which stands for its default. */
export function valueIn(form: FormData, { key, kind }: Field): unknown {
  const text = String(form.get(key) ?? "");
  if (kind === "flag") return form.has(key);
  if (kind === "set") return form.getAll(key);
  if (kind === "ids") return text.split(/\s+/).filter(Boolean);
  if (text === "") return null;
  return kind === "number" ? Number(text) : text;
}

function Check({ name, value, label, on }: { name: string; value?: string; label: string; on: boolean }): VNode {
  return (
    <label class="check">
      <input type="checkbox" name={name} value={value} defaultChecked={on} />
      {label}
    </label>
  );
}

function Control({ field, value, id }: { field: Field; value: unknown; id: string }): VNode {
  const { key, kind, options = [], required } = field;
  const common = { id, name: key, required, "aria-describedby": `${id}-hint` };
  if (kind === "ids")
    return <textarea {...common} rows={3} defaultValue={(value as string[] | undefined)?.join("\n")} />;
  if (kind === "choice") {
    return (
      <select {...common}>
        {[...new Set([...(value ? [String(value)] : []), ...options])].map((option) => (
          <option key={option} value={option}>
            {inWords(option)}
          </option>
        ))}
      </select>
    );
  }
  if (kind === "password") return <input {...common} type="password" autocomplete="new-password" />;
  const shown = { ...common, autocomplete: "off", defaultValue: String(value ?? "") };
  return kind === "number" ? <input {...shown} type="number" min={0} step="any" /> : <input {...shown} type="text" />;
}

/** It holds its own value, so drawing the page again loses nothing that was typed. */
export function FieldInput({ field, value }: { field: Field; value?: unknown }): VNode {
  const id = useId();
  const { key, kind, label, hint, options = [] } = field;
  if (kind === "flag") return <Check name={key} label={label} on={value === true} />;
  if (kind === "set") {
    const chosen = (value ?? []) as string[];
    return (
      <details>
        <summary>{label}</summary>
        <div class="choices">
          {options.map((option) => (
            <Check key={option} name={key} value={option} label={option} on={chosen.includes(option)} />
          ))}
        </div>
      </details>
    );
  }
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <Control field={field} value={value} id={id} />
      <small id={`${id}-hint`}>{hint}</small>
    </div>
  );
}
