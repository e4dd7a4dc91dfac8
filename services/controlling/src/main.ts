import { AffiliationServiceService, type GroupQuestion } from "@mcptt/proto/affiliation";
import {
  batched,
  type Committed,
  connectBus,
  hostStreams,
  Link,
  needSetting,
  newId,
  Outbox,
  openDatabase,
  openDirectory,
  RpcClient,
  runService,
  sessionSettings,
  streamMigrations,
  wholeNumber,
} from "@mcptt/runtime";
import { Anchors } from "./anchoring/anchors.ts";
import { MediaNodes } from "./anchoring/nodes.ts";
import type { CallStream } from "./call.ts";
import { groupAggregate } from "./group-call/group-aggregate.ts";

await runService("controlling", { ...sessionSettings, MCPTT_RING_TIME: wholeNumber(60) }, async (service) => {
  const { settings, log } = service;
  const media = new MediaNodes(needSetting(settings, "MCPTT_MEDIA_ADDRESSES"), settings.MCPTT_GRPC_TOKEN);
  const affiliation = new RpcClient(needSetting(settings, "MCPTT_AFFILIATION_ADDRESSES"), settings.MCPTT_GRPC_TOKEN);
  const affiliated = batched(async (questions: GroupQuestion[]) => {
    const { answers } = await affiliation.call(AffiliationServiceService.getAffiliated, { questions });
    return answers.map(({ users }) => users);
  });
  const directory = openDirectory(service);
  const [database, bus] = await Promise.all([openDatabase(service, streamMigrations), connectBus(service)]);
  const link = new Link(bus);

  const anchors = new Anchors(media, new Outbox(link), log);
  service.status("calls", () => anchors.size);
  service.onStop(() => {
    anchors.stop();
    media.close();
  });
  const policy = { sessionExpires: settings.MCPTT_SESSION_EXPIRES, ringTime: settings.MCPTT_RING_TIME * 1000 };
  const groups = groupAggregate({ directory, affiliated, media, newId }, policy);
  const afterCommit = (committed: Committed<CallStream>): Promise<void> | undefined =>
    anchors.afterCommit(groups.kind, committed);
  await hostStreams(service, database, link, [{ ...groups, afterCommit }]);
});
