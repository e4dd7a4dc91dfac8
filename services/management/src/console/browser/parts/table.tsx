import type { ComponentChildren, VNode } from "preact";
import type { Paged } from "../server/resource.ts";
import { Fault } from "./layout.tsx";

/** What follows a page of a list: why it is empty, and the way on. */
export function Pager({ paged, empty }: { paged: Paged<unknown>; empty: string }): VNode {
  const { items, error, page, previous, next } = paged;
  // A disabled button would drop the keyboard's focus.
  return (
    <>
      <Fault error={error} />
      {!error && !items?.length && <p class="empty">{items ? empty : "Loading…"}</p>}
      {(previous || next) && (
        <div class="pager">
          <button type="button" aria-disabled={!previous} onClick={previous}>
            Previous
          </button>
          <span>Page {page}</span>
          <button type="button" aria-disabled={!next} onClick={next}>
            Next
          </button>
        </div>
      )}
    </>
  );
}

interface Props<Row> {
  paged: Paged<Row>;
  /** By heading. */
  columns: Record<string, (row: Row) => ComponentChildren>;
  keyOf?(row: Row): string;
  empty: string;
}

export function Table<Row>({ paged, columns, keyOf, empty }: Props<Row>): VNode {
  const cells = Object.entries(columns);
  return (
    <>
      <div class="scroller" hidden={!paged.items?.length}>
        <table>
          <thead>
            <tr>
              {cells.map(([heading]) => (
                <th key={heading}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {paged.items?.map((row, index) => (
              <tr key={keyOf?.(row) ?? index}>
                {cells.map(([heading, cell]) => (
                  <td key={heading}>{cell(row)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Pager paged={paged} empty={empty} />
    </>
  );
}
