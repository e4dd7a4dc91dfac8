import type { GroupAnswer, GroupQuestion } from "@mcptt/proto/affiliation";
import type { Directory, MediaNodes, Router } from "@mcptt/runtime";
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
