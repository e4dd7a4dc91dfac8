import { type Raw, rawSip } from "./raw-sip.ts";

/** The SIP side of a group management server, written by hand: it takes subscriptions to xcap-diff (RFC 5875). */
export async function diffNotifier(host: string, xcapRoot: string) {
  const socket = await rawSip("", { host, user: "gms" });
  const subscribes: Raw[] = [];
  const cseqs = new Map<string, number>();
  const pathOf = (subscribe: Raw) => /<entry uri="(.*?)"/.exec(subscribe.body)[1];

  const notifier = {
    socket,
    /** By path: what the first NOTIFY reports. */
    etags: new Map<string, string>(),
    /** By path: a status to refuse with, or 0 for silence. */
    refusals: new Map<string, number>(),
    /** By path: seconds to grant. */
    grants: new Map<string, number>(),
    subscribesTo: (path: string) => subscribes.filter((one) => pathOf(one) === path),

    /** In every dialog about `path`. Returns the request of the latest. */
    notify(path: string, ...content) {
      const dialogs = new Map(notifier.subscribesTo(path).map((one) => [one.callId, one]));
      return Array.from(dialogs.values(), (subscribe) => notifier.notifyIn(subscribe, ...content)).at(-1);
    },

    notifyIn(subscribe: Raw, fields = {}, body = notifier.diffOf(pathOf(subscribe))) {
      const [path, { callId }] = [pathOf(subscribe), subscribe];
      cseqs.set(callId, (cseqs.get(callId) ?? 0) + 1);
      const usual = {
        ...{ From: `${subscribe.get("To").replace(/;tag=.*/, "")};tag=raw`, To: subscribe.get("From") },
        ...{ "Call-ID": callId, CSeq: `${cseqs.get(callId)} NOTIFY`, Event: "xcap-diff" },
        "Subscription-State": `active;expires=${notifier.grants.get(path) ?? 600}`,
        "Content-Type": "application/xcap-diff+xml",
      };
      return socket.request("NOTIFY", /<(.*?)>/.exec(subscribe.get("Contact"))[1], { ...usual, ...fields }, body);
    },

    diffOf(path: string) {
      const etag = notifier.etags.get(path)?.replaceAll('"', "");
      const document = `<document sel="${path}"${etag ? ` new-etag="${etag}"` : ""}/>`;
      return `<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="${xcapRoot}">${document}</xcap-diff>`;
    },

    async close() {
      clearInterval(timer);
      await socket.close();
    },
  };

  function take(subscribe: Raw) {
    const path = pathOf(subscribe);
    const isRepeat = subscribes.some((one) => one.get("Via") === subscribe.get("Via"));
    if (!isRepeat) subscribes.push(subscribe);
    const status = notifier.refusals.get(path) ?? (notifier.etags.has(path) ? 200 : 404);
    const Expires = Math.min(Number(subscribe.get("Expires")), notifier.grants.get(path) ?? 600);
    if (status) socket.respond(subscribe, status, { Expires });
    if (status === 200 && Expires > 0 && !isRepeat) notifier.notifyIn(subscribe);
  }
  const timer = setInterval(() => {
    for (const subscribe of socket.items.filter(({ line }) => line.startsWith("SUBSCRIBE"))) {
      socket.items.splice(socket.items.indexOf(subscribe), 1);
      take(subscribe);
    }
  }, 5);
  return notifier;
}
