import { assertedIdentity, infoPart, type McpttInfo, readSettings, warnings } from "@mcptt/mcptt";
import type { TokenRegistered } from "@mcptt/proto/bus";
import type { UserProfile } from "@mcptt/proto/directory";
import type { Flow } from "@mcptt/proto/sip";
import { type Legs, Refusal, type RequestInput, required, type TokenCheck } from "@mcptt/runtime";
import { expiresOf, header, MAX_EXPIRES, SipError } from "@mcptt/sip";
import type { Facts } from "../facts.ts";
import type { Binding, User, UserDecision } from "../user.ts";
import { bind, bindingOf, displacedBy, logOff } from "./binding.ts";

const MAX_CLIENT_ID_LENGTH = 256;

/** A PUBLISH for poc-settings: TS 24.379 7.3.3 to 7.3.5, and RFC 3903 6. */
export function publishSettings(decision: UserDecision, legs: Legs, input: RequestInput, facts: Facts): void {
  const { request, transaction } = input;
  const expires = expiresOf(request) ?? MAX_EXPIRES;
  const settings = readSettings(request);
  const published = publicationOf(decision.state, input);
  if (!published && request.parts.length === 0) throw new SipError(400, "PUBLISH has neither a body nor SIP-If-Match");

  if (expires === 0) {
    const binding = published ?? boundClient(decision, input, facts.info, "7.3.5");
    logOff(decision, legs, binding, "logged off");
    decision.respond(transaction, 200, { headers: { "sip-etag": decision.newId(), expires } });
    return;
  }

  const binding = facts.token
    ? authorise(decision, legs, input, facts.token, facts, published)
    : (published ?? boundClient(decision, input, facts.info, "7.3.4"));
  const entityTag = decision.newId();
  decision.record({
    $case: "settingsPublished",
    value: {
      clientId: binding.clientId,
      answerMode: settings?.answerMode ?? binding.answerMode,
      profileIndex: settings?.profileIndex ?? binding.profileIndex,
      entityTag,
      expiresAt: expires === MAX_EXPIRES ? 0 : decision.now + expires * 1000,
    },
  });
  const parts = facts.token && decision.state.bindings.size > 1 ? [infoPart({ multipleDevices: true })] : [];
  decision.respond(transaction, 200, { headers: { "sip-etag": entityTag, expires }, parts });
}

function publicationOf(user: User, { request }: RequestInput): Binding | undefined {
  const entityTag = header(request, "sip-if-match");
  if (entityTag === undefined) return undefined;
  const binding = [...user.bindings.values()].find((candidate) => entityTag && candidate.entityTag === entityTag);
  if (!binding) throw new Refusal(412, "RFC 3903 6 3");
  return binding;
}

function boundClient(
  decision: UserDecision,
  input: RequestInput,
  info: McpttInfo | undefined,
  clause: string,
): Binding {
  const binding = bindingOf(decision.state, input, info?.clientId);
  if (!binding) throw new Refusal(warnings.userUnknown, clause);
  if ((info?.requestUri ?? decision.id) !== decision.id)
    throw new Refusal(403, clause, { cause: "another user's settings" });
  return binding;
}

/** 7.3.3. The stream is that of the public ID's user, so the token must be that user's. */
function authorise(
  decision: UserDecision,
  legs: Legs,
  { request, peer }: RequestInput,
  token: TokenCheck,
  { info, profile }: Facts,
  published: Binding | undefined,
): Binding {
  const failed = (cause: string): Refusal => new Refusal(warnings.authorisationFailed, "7.3.3", { cause });
  if (token.fault !== undefined) throw failed(token.fault);
  if (!profile || profile.disabled) throw failed("the user has no profile, or is disabled");
  if (token.mcpttId !== decision.id || profile.publicId !== assertedIdentity(request))
    throw failed("the token is another user's");

  const flow = required(peer.flow);
  const publicId = required(assertedIdentity(request));
  const clientId = info?.clientId ?? published?.clientId ?? (flow.registration || publicId);
  if (clientId.length > MAX_CLIENT_ID_LENGTH) {
    throw new SipError(400, `<mcptt-client-id> is over ${MAX_CLIENT_ID_LENGTH} characters`);
  }
  if (!hasRoomFor(decision.state, clientId, flow, profile)) throw new Refusal(warnings.tooManyAuthorisations, "7.3.3");
  bind(decision, legs, clientId, publicId, flow, profile);
  return required(decision.state.bindings.get(clientId));
}

/** 7.3.2, for a token in a REGISTER that an edge has verified. It brings no settings. */
export function authoriseRegistered(
  decision: UserDecision,
  legs: Legs,
  signal: TokenRegistered,
  profile?: UserProfile,
): void {
  const flow = required(signal.flow);
  const clientId = signal.clientId || flow.registration || flow.aor;
  const known = decision.state.bindings.get(clientId)?.flow.registration === flow.registration;
  if (known || !profile || profile.disabled || clientId.length > MAX_CLIENT_ID_LENGTH) return;
  if (hasRoomFor(decision.state, clientId, flow, profile)) bind(decision, legs, clientId, flow.aor, flow, profile);
}

function hasRoomFor(user: User, clientId: string, flow: Flow, { maxClients }: UserProfile): boolean {
  return (
    user.bindings.size < maxClients || user.bindings.has(clientId) || displacedBy(user, clientId, flow) !== undefined
  );
}
