import { needSetting, RpcClient, type Service } from "@mcptt/runtime";

/** Whatever has streams, in the order that a request passes them. xcap is management's own subscriptions. */
export const SOURCES = ["sip-edge", "participating", "xcap", "affiliation", "controlling"] as const;
export type Source = (typeof SOURCES)[number];
export type Sources = Record<Source, RpcClient>;

export function openSources({ settings, onStop }: Service): Sources {
  const { MCPTT_GRPC_TOKEN: token } = settings;
  const sources = {
    "sip-edge": new RpcClient(needSetting(settings, "MCPTT_EDGE_ADDRESSES"), token),
    participating: new RpcClient(needSetting(settings, "MCPTT_PARTICIPATING_ADDRESSES"), token),
    xcap: new RpcClient(needSetting(settings, "MCPTT_MANAGEMENT_ADDRESSES"), token),
    affiliation: new RpcClient(needSetting(settings, "MCPTT_AFFILIATION_ADDRESSES"), token),
    controlling: new RpcClient(needSetting(settings, "MCPTT_CONTROLLING_ADDRESSES"), token),
  };
  onStop(() => {
    for (const client of Object.values(sources)) client.close();
  });
  return sources;
}
