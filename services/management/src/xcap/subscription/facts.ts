import { assertedIdentity, readInfo, readResourceList, warnings } from "@mcptt/mcptt";
import type { UserProfile } from "@mcptt/proto/directory";
import { allSubscriptions, type Input, isInitialRequest, Refusal, type RequestInput } from "@mcptt/runtime";
import { SipError } from "@mcptt/sip";
import type { FleetView } from "../fleet-view.ts";
import { mayRead } from "../library.ts";
import { documentAt, withinCollection } from "../paths.ts";
import type { Xcap } from "../routes.ts";
import { pathsOf, type Watcher } from "./state.ts";

const MAX_PATH_LENGTH = 1024;

export interface Sources extends Pick<Xcap, "library" | "currentView" | "tokens"> {
  xcapRoot: string;
}

export interface Seen {
  entityTags: Record<string, string>;
  restsOn: string[];
}

export interface Facts {
  /** What a SUBSCRIBE lists, if it has a list. */
  listed?: string[] | undefined;
  /** Absent when the user may no longer watch anything. */
  seen?: Seen;
}

/** RFC 5875 4.4. */
function listedPaths({ request }: RequestInput, xcapRoot: string): string[] | undefined {
  const uris = readResourceList(request);
  if (uris?.some(({ length }) => length > MAX_PATH_LENGTH)) {
    throw new SipError(400, `An <entry> is over ${MAX_PATH_LENGTH} characters`);
  }
  const relative = uris?.map((uri) => (uri.startsWith(xcapRoot) ? uri.slice(xcapRoot.length) : uri));
  return relative && [...new Set(relative.map(withinCollection))];
}

/** The asserted identity names the subscriber; an access token, where there is one, must agree. */
async function authorise({ tokens }: Sources, { request }: RequestInput, profile?: UserProfile): Promise<void> {
  const step = "RFC 6665 4.2.1.1";
  if (!profile || profile.disabled || profile.publicId !== assertedIdentity(request)) {
    throw new Refusal(warnings.userUnknown, step);
  }
  const token = readInfo(request)?.accessToken;
  const check = token ? await tokens.verify(token) : undefined;
  if (check && check.mcpttId !== profile.id) {
    throw new Refusal(403, step, { cause: check.fault ?? "another user's token" });
  }
}

async function look({ library }: Sources, view: FleetView, user: string, paths: string[]): Promise<Seen> {
  const named = [...new Set(paths)].flatMap((path) => {
    const name = documentAt(path);
    return name ? [{ path, name }] : [];
  });
  const tags = await Promise.all(
    named.map(async ({ path, name }) => {
      const document = (await mayRead(view, user, name)) ? await library.read(view, name) : undefined;
      return document ? [[path, document.entityTag] as const] : [];
    }),
  );
  const memberships = (await view.memberships(user)).map(({ id }) => id);
  const restsOn = new Set([user, ...memberships, ...named.flatMap(({ name }) => name.id ?? [])]);
  return { entityTags: Object.fromEntries(tags.flat()), restsOn: [...restsOn].sort() };
}

export async function gather(sources: Sources, user: string, watcher: Watcher, input: Input): Promise<Facts> {
  if (input.kind === "response") return {};
  const listed = input.kind === "request" ? listedPaths(input, sources.xcapRoot) : undefined;
  const view = await sources.currentView();
  const profile = (await view.user(user))?.profile;
  if (isInitialRequest(input)) await authorise(sources, input, profile);
  if (!profile || profile.disabled) return { listed };
  const watched = allSubscriptions(watcher.subscriptions).flatMap(pathsOf);
  return { listed, seen: await look(sources, view, user, [...watched, ...(listed ?? [])]) };
}
