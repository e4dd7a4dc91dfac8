import type { Directory, Link, Log, Router } from "@mcptt/runtime";
import type { Forwarder } from "./inbound/forwarder.ts";
import type { HeldListeners } from "./listeners.ts";
import type { Locator } from "./outbound/locator.ts";
import type { Peers } from "./peers.ts";
import type { Authenticator } from "./registrar/authenticator.ts";
import type { Registrations } from "./registrar/registrations.ts";
import type { EdgeSettings } from "./settings.ts";
import type { Keys } from "./tokens/keys.ts";
import type { RoutingTokens } from "./tokens/routing.ts";

/** What both directions share. */
export interface Edge {
  settings: EdgeSettings;
  log: Log;
  link: Link;
  router: Router;
  peers: Peers;
  locator: Locator;
  directory: Directory;
  keys: Keys;
  tokens: RoutingTokens;
  listeners: HeldListeners;
  registrations: Registrations;
  authenticator: Authenticator;
  forwarder: Forwarder;
}
