import { needSetting, RpcClient, type Service } from "@mcptt/runtime";

/** Whatever has streams, in the order that a request passes them. xcap is management's own subscriptions. */
export const SOURCES = ["sip-edge", "participating", "xcap", "affiliation", "controlling"] as const;
export type Source = (typeof SOURCES)[number];
export type Sources = Record<Source, RpcClient>;

/** Where a process that listens on every address reaches itself. */
const LOOPBACKS: Record<string, string> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

export function openSources({ settings, onStop }: Service): Sources {
  const { MCPTT_GRPC_TOKEN: token } = settings;
  const { host, port } = needSetting(settings, "MCPTT_GRPC_LISTEN");
  const sources = {
    "sip-edge": new RpcClient(needSetting(settings, "MCPTT_EDGE_ADDRESSES"), token),
    participating: new RpcClient(needSetting(settings, "MCPTT_PARTICIPATING_ADDRESSES"), token),
    xcap: new RpcClient([{ host: LOOPBACKS[host] ?? host, port }], token),
    affiliation: new RpcClient(needSetting(settings, "MCPTT_AFFILIATION_ADDRESSES"), token),
    controlling: new RpcClient(needSetting(settings, "MCPTT_CONTROLLING_ADDRESSES"), token),
  };
  onStop(() => {
    for (const client of Object.values(sources)) client.close();
  });
  return sources;
}
