import type { GroupAnswer, GroupQuestion } from "@mcptt/proto/affiliation";
import { type Directory, type MediaNodes, type Router, Unavailable } from "@mcptt/runtime";
import type { ResourcePriorities } from "./policy.ts";

/** What `gather` may ask. */
export interface Sources {
  directory: Pick<Directory, "group" | "user" | "asOf">;
  affiliated(question: GroupQuestion): Promise<GroupAnswer>;
  media: Pick<MediaNodes, "reserve">;
  newId(): string;
  router: Router;
  priorities: ResourcePriorities;
}

/** For a fact that a procedure can do without. */
export function ifAvailable<Fact>(fact: Promise<Fact>): Promise<Fact | undefined> {
  return fact.catch((error: unknown) => {
    if (error instanceof Unavailable) return undefined;
    throw error;
  });
}
