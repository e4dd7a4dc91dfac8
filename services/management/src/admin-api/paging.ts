import { z } from "zod";

const DEFAULT_PAGE = 100;
const MAX_PAGE = 1000;

export interface Page<Item> {
  items: Item[];
  next?: string | undefined;
}

export function pageSchema<Item extends z.ZodType>(item: Item): z.ZodType<Page<z.output<Item>>> {
  return z.object({
    items: z.array(item as z.ZodType<z.output<Item>>),
    next: z.string().optional().describe("The cursor of the next page. The last page has none"),
  });
}

export const cursorOf = (key: unknown): string => Buffer.from(JSON.stringify(key)).toString("base64url");

function keyIn(cursor: string): unknown {
  const text = Buffer.from(cursor, "base64url").toString();
  try {
    return text.includes("\\u0000") ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The query parameters of a list that is sorted by `key`. A handler gets `cursor` as the last key of the page before. */
export function paging<Key>(key: z.ZodType<Key>): { limit: z.ZodType<number>; cursor: z.ZodOptional<z.ZodType<Key>> } {
  const cursor = z.string().transform((text, context) => {
    const result = key.safeParse(keyIn(text));
    if (!result.success) context.addIssue({ code: "custom", message: "is not the `next` of a page of this list" });
    return result.data as Key;
  });
  return {
    limit: z.coerce.number().int().min(1).max(MAX_PAGE).default(DEFAULT_PAGE).describe("The most items on a page"),
    cursor: cursor.optional().describe("The `next` of the page before"),
  };
}

/** `rows` holds one more than `limit` if there is a further page. */
export function pageOf<Row>(rows: Row[], limit: number, keyOf: (row: Row) => unknown): Page<Row> {
  const items = rows.slice(0, limit);
  const last = items.at(-1);
  return { items, next: last !== undefined && rows.length > limit ? cursorOf(keyOf(last)) : undefined };
}

/** The query parameter `q`. */
export const search = z.string().trim().max(256).optional().describe("Only items that hold this text, in any case");
