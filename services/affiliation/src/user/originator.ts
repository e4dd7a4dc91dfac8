import { assertedIdentity, readInfo, warnings } from "@mcptt/mcptt";
import type { Binding } from "@mcptt/proto/bindings";
import type { UserProfile } from "@mcptt/proto/directory";
import { type Directory, Refusal, type RequestInput, type Router } from "@mcptt/runtime";
import { SipError } from "@mcptt/sip";
import { checkFromServer, checkService } from "../presence.ts";

export interface UserSources {
  directory: Pick<Directory, "user" | "userByPublicId">;
  bindingsOf(user: string): Promise<Binding[]>;
  router: Router;
}

/** Who sent a request, and about whom. */
export interface Parties {
  originator: UserProfile;
  /** The sign-ins that may have sent it, likeliest first: an IMS core does not say which. None when a server did. */
  senders: Binding[];
  served: UserProfile;
  servedBindings: Binding[];
}

type Originator = { profile: UserProfile | undefined; bindings?: Binding[]; senders: Binding[] };

const MAY_AFFILIATE_OTHERS = "request-to-affiliate-other-users";

async function originatingClient(sources: UserSources, input: RequestInput, clause: string): Promise<Originator> {
  const publicId = assertedIdentity(input.request);
  const profile = publicId ? await sources.directory.userByPublicId(publicId) : undefined;
  const bindings = profile ? await sources.bindingsOf(profile.id) : [];
  const registration = input.peer.flow?.registration ?? "";
  const senders = bindings
    .filter((binding) => binding.publicId === publicId && (!registration || binding.registration === registration))
    .reverse();
  if (senders.length === 0) throw new Refusal(warnings.userUnknown, `${clause} 2`);
  const clientId = senders.length > 1 && readInfo(input.request)?.clientId;
  const named = senders.filter((binding) => binding.clientId === clientId);
  return { profile, bindings, senders: named.length > 0 ? named : senders };
}

async function callingUser({ directory }: UserSources, input: RequestInput, clause: string): Promise<Originator> {
  checkFromServer(input, clause);
  const id = readInfo(input.request)?.callingUserId;
  if (!id) throw new SipError(400, "No <mcptt-calling-user-id>");
  return { profile: await directory.user(id), senders: [] };
}

/** The conditions and steps 2 to 4 of TS 24.379 9.2.2.2.3 and 9.2.2.2.4. Step 1 has chosen the stream. */
export async function identifyParties(sources: UserSources, servedId: string, input: RequestInput): Promise<Parties> {
  const clause = input.request.method === "PUBLISH" ? "9.2.2.2.3" : "9.2.2.2.4";
  checkService(input.request, clause);
  const identify = sources.router.identityOf(input.request.uri) === "terminating" ? callingUser : originatingClient;
  const { profile: originator, bindings, senders } = await identify(sources, input, clause);
  if (originator?.id === servedId) {
    return {
      originator,
      senders,
      served: originator,
      servedBindings: bindings ?? (await sources.bindingsOf(servedId)),
    };
  }
  if (!originator?.allow.includes(MAY_AFFILIATE_OTHERS) || originator.disabled) throw new Refusal(403, `${clause} 4`);
  const [served, servedBindings] = await Promise.all([sources.directory.user(servedId), sources.bindingsOf(servedId)]);
  if (!served) throw new Refusal(warnings.userUnknown, `${clause} condition 2`);
  return { originator, senders, served, servedBindings };
}
