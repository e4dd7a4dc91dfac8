import { AffiliationServiceService, type GroupQuestion } from "@mcptt/proto/affiliation";
import { CallServiceService } from "@mcptt/proto/calls";
import {
  Anchors,
  batched,
  type Committed,
  connectBus,
  followFleet,
  gauge,
  hostStreams,
  Link,
  MediaNodes,
  needSetting,
  newId,
  Outbox,
  openDatabase,
  openDirectory,
  PostgresStore,
  Router,
  RpcClient,
  RpcServer,
  required,
  runService,
  Signaller,
  StreamReader,
  serveHistory,
  streamMigrations,
} from "@mcptt/runtime";
import { callSessions, followCall } from "./anchoring/call-sessions.ts";
import { publishedCalls } from "./calls/published.ts";
import { groupAggregate } from "./group-call/group-aggregate.ts";
import { policyOf } from "./policy.ts";
import { privateAggregate, privateStream } from "./private-call/private-aggregate.ts";
import { policySettings } from "./settings.ts";
import type { CallStream } from "./stream.ts";

await runService("controlling", policySettings, async (service) => {
  const { settings, log } = service;
  const media = new MediaNodes(needSetting(settings, "MCPTT_MEDIA_ADDRESSES"), settings.MCPTT_GRPC_TOKEN);
  const affiliation = new RpcClient(needSetting(settings, "MCPTT_AFFILIATION_ADDRESSES"), settings.MCPTT_GRPC_TOKEN);
  const affiliated = batched(async (questions: GroupQuestion[]) => {
    const { answers } = await affiliation.call(AffiliationServiceService.getAffiliated, { questions });
    return answers;
  });
  const directory = openDirectory(service);
  const [database, bus] = await Promise.all([openDatabase(service, streamMigrations), connectBus(service)]);
  const link = new Link(bus);

  const anchors = new Anchors(callSessions, media, new Outbox(link), log);
  service.status("calls", () => anchors.size);
  gauge({ name: "mcptt.calls.active", help: "Calls that this replica controls." }).follow(() => anchors.size);
  service.onStop(() => {
    anchors.stop();
    media.close();
  });
  const policy = policyOf(settings);
  const privateCalls = new StreamReader(new PostgresStore(database), privateStream);
  const sources = {
    directory,
    affiliated,
    media,
    newId,
    router: new Router(settings),
    inEmergency: async (pair: string): Promise<boolean> => (await privateCalls.find(pair)).length > 0,
    priorities: policy.priorities,
  };
  const aggregates = [groupAggregate(sources, policy), privateAggregate(sources, policy)].map((aggregate) => ({
    ...aggregate,
    afterCommit: (committed: Committed<CallStream>): Promise<void> | undefined =>
      followCall(anchors, aggregate.kind, committed),
  }));
  const signaller = new Signaller(service, link);
  const rpc = new RpcServer(service).unary(CallServiceService.endCall, async ({ stream, order }) => {
    await signaller.tell(stream, { $case: "endOrder", value: required(order) });
    return {};
  });
  await serveHistory(service, { rpc, database, link }, aggregates, aggregates.map(publishedCalls)).listen();
  await hostStreams(service, database, link, aggregates);
  followFleet(service, { database, link, directory }, ({ groups }) => groups.map((id) => `group/${id}`));
});
