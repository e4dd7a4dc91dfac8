import { DirectoryServiceService, WatchResponse } from "@mcptt/proto/directory";
import { connectBus, Directory, Link, needSetting, RpcClient, RpcServer, runService } from "@mcptt/runtime";
import { getDocuments } from "./documents.ts";
import { answerEach } from "./outside/answer-each.ts";
import { OutsideDocuments } from "./outside/outside-documents.ts";

await runService("group-mgmt-client", {}, async (service) => {
  const { settings, log } = service;
  const management = new RpcClient(needSetting(settings, "MCPTT_MANAGEMENT_ADDRESSES"), settings.MCPTT_GRPC_TOKEN);
  const cache = new Directory(management);
  service.onStop(cache.close);
  service.status("position", () => cache.position);

  // A new watcher drops its own cache, so take none before there is a way to fill it again.
  log.info("waiting for management");
  await new Promise<void>((resolve) => {
    const stop = cache.onChange(() => {
      stop();
      resolve();
    });
  });

  const outside =
    settings.MCPTT_GROUP_SERVERS && new OutsideDocuments(service, new Link(await connectBus(service)), cache);

  await new RpcServer(service)
    .unary(DirectoryServiceService.getDocuments, (request) =>
      outside ? answerEach(outside.asOf(request.minPosition ?? 0), request) : getDocuments(cache, management, request),
    )
    .stream(DirectoryServiceService.watch, (_, send) => {
      send(WatchResponse.create({ reset: true, position: cache.position }));
      const stops = [cache.onChange(send), outside?.onChange(send)];
      return () => {
        for (const stop of stops) stop?.();
      };
    })
    .listen();
});
