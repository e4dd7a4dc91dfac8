import { type EraseRequest, HistoryServiceService } from "@mcptt/proto/history";
import { type RpcClient, Unavailable } from "@mcptt/runtime";
import { SOURCES, type Sources } from "../views/sources.ts";

const MAX_ROUNDS = 5;
const PATIENCE = 10 * 60_000;

function eraseAt(service: RpcClient, request: EraseRequest): Promise<number> {
  return new Promise<number>((resolve, reject) => {
    const finish = (error: string, changed = 0): void => {
      clearTimeout(timer);
      stop();
      if (error) reject(new Unavailable(error));
      else resolve(changed);
    };
    const timer = setTimeout(finish, PATIENCE, "a service did not finish erasing");
    const stop = service.watch(HistoryServiceService.erase, request, {
      onMessage: ({ error, changed }) => finish(error, changed),
      onBreak: () => setImmediate(finish, "a service stopped while it was erasing"),
    });
  });
}

/** Messages that were on their way can name the user anew, so it goes round until no service finds anything. */
export async function eraseFromServices(sources: Sources, plan: () => Promise<EraseRequest>): Promise<void> {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    let changed = 0;
    for (const source of SOURCES) changed += await eraseAt(sources[source], await plan());
    if (changed === 0) return;
  }
  throw new Unavailable("requests still name the user");
}
