import { documentLimits, documentTypes, indirectUrlOf, readNewEtag } from "@mcptt/mcptt";
import { DocumentUnavailable, type Download, download } from "@mcptt/runtime";
import { type BodyPart, quote, toHeaders } from "@mcptt/sip";
import type { Target } from "./subscription.ts";

/** For all the requests that one NOTIFY causes. */
const TIMEOUT = 4000;
const MAX_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface Version {
  part: BodyPart;
  etag: string | undefined;
}

/** RFC 4825 6.2 leaves ":" and "@" as they are. */
export const pathSegment = (id: string): string => encodeURIComponent(id).replace(/%3A/g, ":").replace(/%40/g, "@");

/** Some servers undo escapes before they resolve "..", so an escaped one counts too. */
function isBelow(root: URL, url: URL): boolean {
  const climbs = /(?:\/|%2f|%5c)(?:\.|%2e){2}(?:$|[/;]|%2f|%5c)/i.test(url.pathname);
  return url.origin === root.origin && url.pathname.startsWith(root.pathname) && !climbs;
}

/** An xcap-diff document gives an entity tag without HTTP's quotes. */
const bare = (etag: string): string => etag.replace(/^(?:W\/)?"(.*)"$/, "$1");

async function get(target: Target, first: URL, signal: AbortSignal, etag?: string): Promise<Download> {
  const { xcapRoot, token } = target.server;
  const headers = {
    "x-3gpp-asserted-identity": quote(target.identity),
    ...(token && { authorization: `Bearer ${token}` }),
    ...(etag && { "if-none-match": etag }),
  };
  for (let url = first, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (!isBelow(xcapRoot, url)) throw new Error(`${url.origin}${url.pathname} is not below the XCAP root`);
    const response = await download(url, { headers, maxBytes: documentLimits.bytes, signal });
    const location = response.headers.get("location");
    if (!location || !REDIRECTS.includes(response.status)) return response;
    url = new URL(location, url);
  }
  throw new Error(`over ${MAX_REDIRECTS} redirects`);
}

function versionIn({ headers, body }: Download): Version {
  const contentType = headers.get("content-type") ?? "application/xml";
  const type = contentType.split(";")[0]?.trim().toLowerCase() ?? "";
  const part = { type, headers: toHeaders({ "content-type": contentType }), content: body };
  return { part, etag: headers.get("etag") ?? undefined };
}

/** What a NOTIFY's body says: the document itself, or its entity tag. RFC 4483: it may only point to that. */
async function readNews(
  target: Target,
  type: string,
  parts: BodyPart[],
  signal: AbortSignal,
): Promise<Version | string | undefined> {
  const url = parts.map(indirectUrlOf).find(Boolean);
  const indirect = url ? await get(target, new URL(url), signal) : undefined;
  const contents = indirect?.status === 200 ? [versionIn(indirect)] : parts.map((part) => ({ part, etag: undefined }));
  const diff = contents.find(({ part }) => part.type === documentTypes.xcapDiff);
  return contents.find(({ part }) => part.type === type) ?? (diff && readNewEtag(diff.part));
}

/**
 * The document of media type `type` after a NOTIFY with `parts`, or nothing when the version `held` is still current.
 * A body that cannot be used is passed to `onUnusable`, and the document's own URL is asked instead.
 */
export async function fetchNotified(
  target: Target,
  { type, parts, held }: { type: string; parts: BodyPart[]; held: string | undefined },
  onUnusable: (error: Error) => void,
): Promise<Version | undefined> {
  const signal = AbortSignal.timeout(TIMEOUT);
  const news = await readNews(target, type, parts, signal).catch(onUnusable);
  if (typeof news === "object") return news;
  if (news && held && bare(news) === bare(held)) return undefined;
  const response = await get(target, new URL(target.path, target.server.xcapRoot), signal, held).catch(
    ({ message }: Error) => {
      throw new DocumentUnavailable(signal.aborted ? 504 : 502, message);
    },
  );
  const { status } = response;
  if (status === 200) return versionIn(response);
  if (status === 304 && held) return undefined;
  throw new DocumentUnavailable(status === 404 || status === 403 ? status : 502, `XCAP answered ${status}`);
}
