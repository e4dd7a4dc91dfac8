import { memoised } from "../memoised.ts";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The compact forms in IANA's registry of SIP header fields. */
const LONG_FORMS = new Map(
  words(`a:accept-contact b:referred-by c:content-type d:request-disposition e:content-encoding f:from i:call-id
    j:reject-contact k:supported l:content-length m:contact o:event r:refer-to s:subject t:to u:allow-events v:via
    x:session-expires y:identity`).map((pair) => [pair.slice(0, 1), pair.slice(2)]),
);

/** Lists of short words, which are written on one line. */
export const WORD_LISTS = new Set(
  words(`accept accept-encoding accept-language accept-resource-priority allow allow-events content-encoding
    proxy-require recv-info request-disposition require resource-priority supported unsupported`),
);

/** Headers in which a comma separates values (RFC 3261 7.3.1). */
export const LISTS = new Set([
  ...WORD_LISTS,
  ...words(`accept-contact alert-info call-info contact error-info feature-caps geolocation history-info in-reply-to
    p-asserted-identity p-asserted-service p-associated-uri p-preferred-identity p-preferred-service path reason
    record-route reject-contact route security-client security-server security-verify service-route via warning`),
]);

const SPELLINGS = new Map(
  words("ID CSeq RSeq RAck WWW SIP ETag SE MIME URI").map((word) => [word.toLowerCase(), word] as const),
);

export const longName = memoised((name: string): string => {
  const lower = name.toLowerCase();
  return LONG_FORMS.get(lower) ?? lower;
});

/** Case does not matter in SIP, but it does to some clients. */
export function conventionalName(name: string): string {
  return name.replace(/[^-]+/g, (word) => SPELLINGS.get(word) ?? word.charAt(0).toUpperCase() + word.slice(1));
}
