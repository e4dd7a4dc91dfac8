import { DirectoryServiceService, WatchResponse } from "@mcptt/proto/directory";
import { Directory, needSetting, RpcClient, RpcServer, runService } from "@mcptt/runtime";
import { getDocuments } from "./documents.ts";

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

  await new RpcServer(service)
    .unary(DirectoryServiceService.getDocuments, (request) => getDocuments(cache, management, request))
    .stream(DirectoryServiceService.watch, (_, send) => {
      send(WatchResponse.create({ reset: true, position: cache.position }));
      return cache.onChange(send);
    })
    .listen();
});
