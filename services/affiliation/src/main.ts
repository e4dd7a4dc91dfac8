import { AffiliationServiceService } from "@mcptt/proto/affiliation";
import { BindingServiceService } from "@mcptt/proto/bindings";
import {
  batched,
  connectBus,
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
  streamMigrations,
} from "@mcptt/runtime";
import { getAffiliated } from "./group/affiliated.ts";
import { groupAggregate } from "./group/aggregate.ts";
import { groupStream } from "./group/state.ts";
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
  const groups = new StreamReader(store, groupStream);
  const users = new StreamReader(store, userStream);
  await new RpcServer(service)
    .unary(AffiliationServiceService.getAffiliated, (request) => getAffiliated(request, groups.read, Date.now()))
    .unary(AffiliationServiceService.getUserGroups, (request) => getUserGroups(request, users.read))
    .listen();
  await hostStreams(service, database, link, [
    userAggregate({ directory, bindingsOf, router: new Router(settings) }),
    groupAggregate(directory),
  ]);
});
