import { z } from "zod";

/** A setting that holds a JSON list. `plural` names its items in the error. */
export const jsonList = <Item>(item: z.ZodType<Item>, plural: string): z.ZodType<Item[], string> =>
  z
    .string()
    .transform((text, context): unknown => {
      try {
        return JSON.parse(text);
      } catch {
        context.addIssue({ code: "custom", message: `expected a JSON list of ${plural}` });
        return z.NEVER;
      }
    })
    .pipe(z.array(item));
