import type { VNode } from "preact";
import { useName } from "../server/names.ts";
import { hrefOf } from "./address.ts";

/** <bdi> keeps a right-to-left name from reordering what stands around it. */
export function Name({ id }: { id: string }): VNode {
  return <bdi title={id}>{useName(id)}</bdi>;
}

export function NameLink({ kind, id }: { kind: "users" | "groups"; id: string }): VNode {
  return (
    <a href={hrefOf(kind, id)}>
      <Name id={id} />
    </a>
  );
}

/** The first few of any number. */
export function Names({ ids, most = 5 }: { ids: string[]; most?: number }): VNode {
  return (
    <span class="names">
      {ids.slice(0, most).map((id, index) => (
        <span key={id}>
          {index > 0 && ", "}
          <Name id={id} />
        </span>
      ))}
      {ids.length > most && ` and ${(ids.length - most).toLocaleString()} more`}
    </span>
  );
}
