import { AffiliationServiceService } from "@mcptt/proto/affiliation";
import { BindingServiceService, type UserBindings } from "@mcptt/proto/bindings";
import {
  type Anchor,
  Anchors,
  batched,
  type Committed,
  connectBus,
  followFleet,
  hostStreams,
  Link,
  MediaNodes,
  needSetting,
  newId,
  Outbox,
  openDatabase,
  openDirectory,
  PostgresStore,
  type Reservation,
  Router,
  RpcClient,
  RpcServer,
  required,
  runService,
  Signaller,
  StreamReader,
  serveHistory,
  streamMigrations,
  TokenVerifier,
  userAddress,
} from "@mcptt/runtime";
import { CallMeasures } from "./calls/measures.ts";
import { relaySessions } from "./pre-established/media-sessions.ts";
import { publishedSignIns } from "./service-authorisation/published.ts";
import { participatingSettings } from "./settings.ts";
import type { User } from "./user.ts";
import { userAggregate, userStream } from "./user-aggregate.ts";

const bindingsOf = ({ bindings }: User): UserBindings => ({
  bindings: Array.from(bindings.values(), ({ id, clientId, publicId, flow }) => ({
    id,
    clientId,
    publicId,
    registration: flow.registration,
  })),
});

await runService("participating", participatingSettings, async (service) => {
  const { settings } = service;
  const router = new Router(settings);
  const management = new RpcClient(needSetting(settings, "MCPTT_MANAGEMENT_ADDRESSES"), settings.MCPTT_GRPC_TOKEN);
  const affiliation = new RpcClient(needSetting(settings, "MCPTT_AFFILIATION_ADDRESSES"), settings.MCPTT_GRPC_TOKEN);
  const media = new MediaNodes(needSetting(settings, "MCPTT_MEDIA_ADDRESSES"), settings.MCPTT_GRPC_TOKEN);
  const sources = {
    router,
    relays: {
      reserve: (legs: string[], anchor?: Anchor): Promise<Reservation> =>
        media.reserve(anchor?.session ?? newId(), legs, anchor?.node, { relay: true }),
      isUp: ({ node }: Anchor): boolean => media.get(node).takesCalls,
    },
    offered: settings.MCPTT_PRIVATE_CALL_KINDS,
    affiliationsOf: batched(async (users: string[]) => {
      const answer = await affiliation.call(AffiliationServiceService.getUserGroups, { users });
      return answer.users.map(({ clients }) => clients);
    }),
    directory: openDirectory(service),
    tokens: TokenVerifier.using(management, service),
    isTerminating: (uri: string): boolean => router.identityOf(uri) === "terminating",
  };
  const [database, bus] = await Promise.all([openDatabase(service, streamMigrations), connectBus(service)]);

  const users = new StreamReader(new PostgresStore(database), userStream);
  const link = new Link(bus);
  const signaller = new Signaller(service, link);
  const rpc = new RpcServer(service)
    .unary(BindingServiceService.getBindings, async (request) => ({
      users: (await Promise.all(request.users.map((id) => users.read(id)))).map(bindingsOf),
    }))
    .unary(BindingServiceService.signOut, async ({ user, order }) => {
      await signaller.tell(`user/${user}`, { $case: "signOutOrder", value: required(order) });
      return {};
    });
  const aggregate = userAggregate(sources, { sessionExpires: settings.MCPTT_SESSION_EXPIRES });
  await serveHistory(service, { rpc, database, link }, [aggregate], [publishedSignIns]).listen();
  const anchors = new Anchors(relaySessions, media, new Outbox(link), service.log);
  service.status("preEstablishedSessions", () => anchors.size);
  service.onStop(() => {
    anchors.stop();
    media.close();
  });
  const measures = new CallMeasures(router);
  const afterCommit = (committed: Committed<User>): Promise<void> | undefined => {
    measures.note(committed);
    const { id, state, version } = committed;
    const sessions = Array.from(state.preEstablished.values(), (session) => ({ session, version }));
    return anchors.follow(userAddress(id), committed, sessions);
  };
  await hostStreams(service, database, link, [{ ...aggregate, afterCommit }]);
  followFleet(service, { database, link, directory: sources.directory }, (change) =>
    change.users.map((id) => `user/${id}`),
  );
});
