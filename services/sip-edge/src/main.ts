import { randomBytes } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { type Credential, IdentityServiceService } from "@mcptt/proto/directory";
import {
  announceListeners,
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
  type Service,
  StreamReader,
  secretMigrations,
  serveHistory,
  sharedSecret,
  streamMigrations,
  TokenVerifier,
} from "@mcptt/runtime";
import type { Edge } from "./edge.ts";
import { Abandoned } from "./inbound/abandoned.ts";
import { Forwarder } from "./inbound/forwarder.ts";
import { measureLoad } from "./inbound/measures.ts";
import { InboundRequests } from "./inbound/requests.ts";
import { HeldListeners } from "./listeners.ts";
import { Dispatcher } from "./outbound/dispatcher.ts";
import { Locator } from "./outbound/locator.ts";
import { OutboundRequests } from "./outbound/requests.ts";
import { OutboundResponses } from "./outbound/responses.ts";
import { Peers } from "./peers.ts";
import { registrar } from "./registrar/aggregate.ts";
import { Authenticator } from "./registrar/authenticator.ts";
import { Nonces } from "./registrar/nonces.ts";
import { Registrations } from "./registrar/registrations.ts";
import { registrationStream } from "./registrar/state.ts";
import { type EdgeSettings, edgeSettings } from "./settings.ts";
import { Keys } from "./tokens/keys.ts";
import { RoutingTokens } from "./tokens/routing.ts";

const DRAIN_STEP = 50;

function credentialsFrom(management: RpcClient): (publicId: string) => Promise<Credential[]> {
  return batched(async (publicIds: string[]) => {
    const { credentials } = await management.call(IdentityServiceService.getCredentials, { publicIds });
    const byId = new Map(publicIds.map((id): [string, Credential[]] => [id, []]));
    for (const credential of credentials) byId.get(credential.publicId)?.push(credential);
    return publicIds.map((id) => byId.get(id) ?? []);
  });
}

async function assemble(service: Service<EdgeSettings>): Promise<Edge> {
  const { settings, log } = service;
  const realm = settings.MCPTT_DOMAIN;
  const database = await openDatabase(service, { ...secretMigrations, ...streamMigrations });
  const keys = new Keys(await sharedSecret(database, "edge", randomBytes(32)));
  const link = new Link(await connectBus(service));
  const directory = openDirectory(service);
  const management = new RpcClient(needSetting(settings, "MCPTT_MANAGEMENT_ADDRESSES"), settings.MCPTT_GRPC_TOKEN);
  const reader = new StreamReader(new PostgresStore(database), registrationStream);
  const registrations = new Registrations(link.bus, reader);
  const aggregates = [
    registrar({
      minExpires: settings.MCPTT_SIP_MIN_EXPIRES,
      aorsOn: reader.find,
      onChange: (aor, flows) => registrations.changed(aor, flows),
    }),
  ];
  await serveHistory(service, { rpc: new RpcServer(service), database, link }, aggregates).listen();
  await hostStreams(service, database, link, aggregates);
  const peers = new Peers(settings);
  return {
    settings,
    peers,
    locator: new Locator(settings.MCPTT_DNS_SERVERS),
    log,
    link,
    directory,
    keys,
    registrations,
    router: new Router(settings),
    tokens: new RoutingTokens(keys, settings.MCPTT_DOMAIN),
    listeners: new HeldListeners(settings, peers, link, log),
    forwarder: new Forwarder(link),
    authenticator: new Authenticator({
      realm,
      nonces: new Nonces(keys),
      maxFailuresOfAddress: settings.MCPTT_FAILED_SIGN_INS_PER_ADDRESS,
      credentialsOf: credentialsFrom(management),
      tokens: TokenVerifier.using(management, service),
      directory,
      registrations,
      log,
    }),
  };
}

await runService("sip-edge", edgeSettings, async (service) => {
  const edge = await assemble(service);
  const { listeners, link, log } = edge;
  const abandoned = new Abandoned(edge.forwarder);
  const inbound = new InboundRequests(edge, abandoned);
  const requests = new OutboundRequests(edge);
  const responses = new OutboundResponses(edge);
  const dispatcher = new Dispatcher(edge, requests, responses, abandoned);

  await listeners.open({
    onRequest: (request, transaction, source) => inbound.onRequest(request, transaction, source),
    onAck: (ack, source, matched) => inbound.onAck(ack, source, () => matched || responses.announceAck(ack)),
    onStrayResponse: (response, source) =>
      requests.onStray(response, source).catch((err: unknown) => log.warn({ err }, "dropped a response")),
    onEnvelope: (envelope, acknowledge, listener) => dispatcher.onEnvelope(envelope, acknowledge, listener),
  });
  service.onStop(announceListeners(link.bus, () => listeners.all.map(({ id }) => id)));
  await link.bus.flush();
  setInterval(() => dispatcher.inbox.expire(), 5000).unref();

  measureLoad(() => inbound.load);
  service.status("sip", () => ({
    listeners: listeners.all.map(({ endpoint }) => endpoint.local),
    ...inbound.load,
    ringing: requests.size,
    awaitingAck: responses.size,
    remembered: dispatcher.inbox.size,
  }));
  const quiet = async (limit: number): Promise<void> => {
    const deadline = Date.now() + limit;
    do await delay(DRAIN_STEP);
    while (inbound.pending > 0 && Date.now() < deadline);
  };
  // What was taken from the wire must reach its stream. The answers go out through whoever holds the port next.
  service.onDrain(async () => {
    await quiet(500);
    await listeners.close();
    await quiet(4000);
  });
});
