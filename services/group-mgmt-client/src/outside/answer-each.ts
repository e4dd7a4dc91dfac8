import { type GetDocumentsRequest, type GetDocumentsResponse, Unanswered } from "@mcptt/proto/directory";
import { DocumentUnavailable, Unavailable } from "@mcptt/runtime";
import type { Source } from "./outside-documents.ts";

/** The longest that one slow document holds up the others of its request. */
const WAIT = 100;
const LATE = Symbol("late");

/** Answers what can be answered now, and says of each other question why not. */
export async function answerEach(source: Source, request: GetDocumentsRequest): Promise<GetDocumentsResponse> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<typeof LATE>((resolve) => {
    timer = setTimeout(resolve, WAIT, LATE);
  });
  const unanswered: Unanswered[] = [];

  async function answer<Document>(
    kind: Exclude<keyof GetDocumentsRequest, "minPosition">,
    find: (id: string) => Promise<Document | undefined>,
  ): Promise<Document[]> {
    const found: Document[] = [];
    const answerOne = async (id: string): Promise<void> => {
      try {
        const document = await Promise.race([find(id), late]);
        if (document === LATE) unanswered.push(Unanswered.create({ kind, id, pending: true }));
        else if (document) found.push(document);
      } catch (error) {
        if (!(error instanceof Unavailable)) throw error;
        const status = error instanceof DocumentUnavailable ? error.status : 0;
        unanswered.push(Unanswered.create({ kind, id, status, cause: error.message }));
      }
    };
    await Promise.all(request[kind].map(answerOne));
    return found;
  }

  const [users, byPublicId, groups, aliases] = await Promise.all([
    answer("users", (id) => source.user(id)),
    answer("publicIds", (id) => source.userByPublicId(id)),
    answer("groups", (id) => source.group(id)),
    answer("aliases", (id) => source.alias(id)),
  ]).finally(() => clearTimeout(timer));
  return { users: [...users, ...byPublicId], groups, aliases, unanswered };
}
