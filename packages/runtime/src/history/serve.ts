import { type EraseRequest, HistoryServiceService } from "@mcptt/proto/history";
import type { Link } from "../bus/link.ts";
import { Signaller } from "../bus/signaller.ts";
import type { Database } from "../database/database.ts";
import type { Service } from "../process/service.ts";
import type { RpcServer } from "../rpc/server.ts";
import type { AnyAggregate } from "../streams/aggregate.ts";
import { postgresUnavailable } from "../unavailable.ts";
import { erase } from "./erase.ts";
import { Feed, type Publication } from "./feed.ts";

/** Lets management follow the service's refusals and `publications`, and erase a user from its `aggregates`. */
export function serveHistory(
  service: Service,
  { rpc, database, link }: { rpc: RpcServer; database: Database; link: Link },
  aggregates: AnyAggregate[],
  publications: Publication[] = [],
): RpcServer {
  const feed = new Feed(database, publications, service.settings.MCPTT_RETENTION_DAYS);
  const signaller = new Signaller(service, link);
  /** Its searches are long, so it takes none of the connections that commits use. */
  async function eraseAside(request: EraseRequest): Promise<number> {
    const connection = await database.connect();
    return erase(connection, signaller, aggregates, request).finally(() => connection.end());
  }
  return rpc
    .unary(HistoryServiceService.read, ({ cursor }) => feed.read(cursor).catch(postgresUnavailable))
    .stream(HistoryServiceService.erase, (request, send) => {
      eraseAside(request).then(
        (changed) => send({ changed, error: "" }),
        (error: unknown) => send({ changed: 0, error: String(error) }),
      );
      return () => {};
    });
}
