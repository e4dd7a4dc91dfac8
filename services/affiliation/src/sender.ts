import { assertedIdentity, readInfo, warnings } from "@mcptt/mcptt";
import type { Binding } from "@mcptt/proto/bindings";
import type { UserProfile } from "@mcptt/proto/directory";
import { type Directory, type Documents, Refusal, type RequestInput, type Router } from "@mcptt/runtime";

export interface Sources {
  directory: Documents & Pick<Directory, "userByPublicId" | "asOf">;
  bindingsOf(user: string): Promise<Binding[]>;
  router: Router;
}

export interface Originator {
  profile: UserProfile | undefined;
  bindings?: Binding[];
  /** The sign-ins that may have sent it, likeliest first. None when a server did. */
  senders: Binding[];
}

/** The signed-in user behind a request to the participating identity. */
export async function originatingClient(sources: Sources, input: RequestInput, clause: string): Promise<Originator> {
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

/** By MCPTT ID, those of `users` who exist and are not disabled. */
export async function activeProfiles(documents: Documents, users: string[]): Promise<Map<string, UserProfile>> {
  const profiles = await Promise.all(users.map((id) => documents.user(id)));
  return new Map(profiles.flatMap((profile) => (profile && !profile.disabled ? [[profile.id, profile]] : [])));
}
