import { AffiliationServiceService } from "@mcptt/proto/affiliation";
import { BindingServiceService } from "@mcptt/proto/bindings";
import {
  batched,
  connectBus,
  followFleet,
  hostStreams,
  Link,
  needSetting,
  openDatabase,
  openDirectory,
  PostgresStore,
  Router,
  RpcClient,
  RpcServer,
  runService,
  StreamReader,
  serveHistory,
  streamMigrations,
} from "@mcptt/runtime";
import { getAffiliated } from "./group/affiliated.ts";
import { groupAggregate } from "./group/aggregate.ts";
import { publishedAffiliations } from "./group/published.ts";
import { groupStream } from "./group/state.ts";
import { ALIASES, GROUPS } from "./subject.ts";
import { userAggregate } from "./user/aggregate.ts";
import { userStream } from "./user/evolve.ts";
import { getUserGroups } from "./user/groups.ts";

await runService("affiliation", {}, async (service) => {
  const { settings } = service;
  const database = await openDatabase(service, streamMigrations);
  const link = new Link(await connectBus(service));
  const directory = openDirectory(service);
  const participating = new RpcClient(
    needSetting(settings, "MCPTT_PARTICIPATING_ADDRESSES"),
    settings.MCPTT_GRPC_TOKEN,
  );
  const bindingsOf = batched(async (users: string[]) => {
    const answer = await participating.call(BindingServiceService.getBindings, { users });
    return answer.users.map(({ bindings }) => bindings);
  });

  const store = new PostgresStore(database);
  const groups = new StreamReader(store, groupStream(GROUPS));
  const users = new StreamReader(store, userStream(GROUPS));
  const rpc = new RpcServer(service)
    .unary(AffiliationServiceService.getAffiliated, (request) => getAffiliated(request, groups.read, Date.now()))
    .unary(AffiliationServiceService.getUserGroups, (request) => getUserGroups(request, users.read));
  const sources = { directory, bindingsOf, router: new Router(settings) };
  const aggregates = [GROUPS, ALIASES].flatMap((subject) => [
    userAggregate(sources, subject),
    groupAggregate(sources, subject),
  ]);
  await serveHistory(service, { rpc, database, link }, aggregates, [publishedAffiliations]).listen();
  await hostStreams(service, database, link, aggregates);
  followFleet(service, { database, link, directory }, (change) => [
    ...change.groups.map((id) => `${GROUPS.ownerKind}/${id}`),
    ...change.aliases.map((id) => `${ALIASES.ownerKind}/${id}`),
    ...change.users.map((id) => `${GROUPS.userKind}/${id}`),
  ]);
});
