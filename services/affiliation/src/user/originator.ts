import { readInfo, warnings } from "@mcptt/mcptt";
import type { Binding } from "@mcptt/proto/bindings";
import type { UserProfile } from "@mcptt/proto/directory";
import { Refusal, type RequestInput } from "@mcptt/runtime";
import { SipError } from "@mcptt/sip";
import { checkFromServer, checkService } from "../presence.ts";
import { type Originator, originatingClient, type Sources } from "../sender.ts";
import type { Subject } from "../subject.ts";

/** Who sent a request, and about whom. */
export interface Parties {
  originator: UserProfile;
  /** The sign-ins that may have sent it, likeliest first: an IMS core does not say which. None when a server did. */
  senders: Binding[];
  served: UserProfile;
  servedBindings: Binding[];
}

/** Nobody may change another user's aliases. */
export function mayActForOthers(
  profile: UserProfile | undefined,
  { isAlias }: Subject,
  method: string,
): profile is UserProfile {
  if (!profile || profile.disabled) return false;
  if (!isAlias) return profile.allow.includes("request-to-affiliate-other-users");
  return method === "SUBSCRIBE" && profile.allow.includes("query-functional-alias-other-user");
}

async function callingUser({ directory }: Sources, input: RequestInput, clause: string): Promise<Originator> {
  checkFromServer(input, clause);
  const id = readInfo(input.request)?.callingUserId;
  if (!id) throw new SipError(400, "No <mcptt-calling-user-id>");
  return { profile: await directory.user(id), senders: [] };
}

/** The conditions and steps 2 to 4 of TS 24.379 9.2.2.2.3 and 9.2.2.2.4. Step 1 has chosen the stream. */
export async function identifyParties(
  sources: Sources,
  subject: Subject,
  servedId: string,
  input: RequestInput,
): Promise<Parties> {
  const clause = `${subject.clause}.2.${input.request.method === "PUBLISH" ? 3 : 4}`;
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
  if (!mayActForOthers(originator, subject, input.request.method)) throw new Refusal(403, `${clause} 4`);
  const [served, servedBindings] = await Promise.all([sources.directory.user(servedId), sources.bindingsOf(servedId)]);
  if (!served) throw new Refusal(warnings.userUnknown, `${clause} condition 2`);
  return { originator, senders, served, servedBindings };
}
