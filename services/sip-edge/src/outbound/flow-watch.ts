import type { Edge } from "../edge.ts";
import { flowKey } from "../flows.ts";
import { currentFlow, type Hop } from "./next-hop.ts";

const CHECK_INTERVAL = 1000;

export interface FlowWatch {
  /** Checks at once whether the TCP connection has closed, and acts on it if so. */
  lostConnection(): boolean;
  stop(): void;
}

/**
 * Calls `onLost` once if a radio leaves the flow on which a request is waiting for its answer. A radio that changes
 * network says nothing on its old flow, so without this the request would time out there.
 */
export function watchFlow(edge: Edge, { listener, remote, flow }: Hop, onLost: () => void): FlowWatch {
  const connection = listener.endpoint.connectionId(remote);
  let timer = flow.registration ? setInterval(() => void check(), CHECK_INTERVAL) : undefined;

  function stop(): void {
    clearInterval(timer);
    timer = undefined;
  }

  function loseIf(lost: boolean): boolean {
    if (!lost || !timer) return false;
    stop();
    onLost();
    return true;
  }

  const lostConnection = (): boolean => loseIf(listener.endpoint.connectionId(remote) !== connection);

  async function check(): Promise<void> {
    if (lostConnection()) return;
    const current = await currentFlow(edge, flow).catch(() => ({ flow }));
    loseIf(flowKey(current.flow) !== flowKey(flow));
  }

  return { lostConnection, stop };
}
