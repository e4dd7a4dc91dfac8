import type { UserProfile } from "@mcptt/proto/directory";
import type { BodyPart } from "@mcptt/sip";
import { floorCounters as counters } from "../floor/counters.ts";
import { documentTypes } from "../media-types.ts";
import { duration, element, emptyElement, type Markup, valueElements, xmlPart } from "../xml/write.ts";
import { namespaces } from "./namespaces.ts";

const section = (name: string, values: Parameters<typeof valueElements>[0]): Markup =>
  element(name, {}, valueElements(values));

export interface ServiceConfiguration {
  domain: string;
  privateCalls: { hangTimeMs: number; maxDurationMs: number };
  queueDepth: number;
  /** Milliseconds. */
  timers: Record<"T1" | "T2" | "T3" | "T7" | "T8" | "T20" | "T55" | "T56", number>;
  priorities: { namespace: string; emergency: number; imminentPeril: number; normal: number };
}

/** The schema requires those for MBMS, which is not offered: they have the defaults of TS 24.380. */
function timersAndCounters({ timers }: ServiceConfiguration): Markup {
  return section("fc-timers-counters", {
    "T1-end-of-rtp-media": duration(timers.T1),
    "T3-stop-talking-grace": duration(timers.T3),
    "T7-floor-idle": duration(timers.T7),
    "T8-floor-revoke": duration(timers.T8),
    "T11-end-of-RTP-dual": duration(timers.T1),
    "T12-stop-talking-dual": duration(timers.T2),
    "T15-conversation": "PT30S",
    "T16-map-group-to-bearer": "PT0.5S",
    "T17-unmap-group-to-bearer": "PT0.2S",
    "T20-floor-granted": duration(timers.T20),
    "T55-connect": duration(timers.T55),
    "T56-disconnect": duration(timers.T56),
    "C7-floor-idle": counters.C7,
    "C17-unmap-group-to-bearer": 3,
    "C20-floor-granted": counters.C20,
    "C55-connect": counters.C55,
    "C56-disconnect": counters.C56,
  });
}

/** A TS 24.484 service configuration. */
export function serviceConfigurationPart(configuration: ServiceConfiguration): BodyPart {
  const { domain, privateCalls, queueDepth, timers, priorities } = configuration;
  const maxDuration = privateCalls.maxDurationMs ? duration(privateCalls.maxDurationMs) : undefined;
  const priority = (name: string, level: number): Markup =>
    section(`${name}-resource-priority`, {
      "resource-priority-namespace": priorities.namespace,
      "resource-priority-priority": level,
    });
  const onNetwork = element("on-network", {}, [
    section("private-call", {
      "hang-time": duration(privateCalls.hangTimeMs),
      "max-duration-with-floor-control": maxDuration,
      "max-duration-without-floor-control": maxDuration,
    }),
    section("transmit-time", { "time-limit": duration(timers.T2) }),
    section("floor-control-queue", { depth: queueDepth }),
    timersAndCounters(configuration),
    section("signalling-protection", { "confidentiality-protection": false, "integrity-protection": false }),
    section("protection-between-mcptt-servers", {
      "allow-signalling-protection": false,
      "allow-floor-control-protection": false,
    }),
    priority("emergency", priorities.emergency),
    priority("imminent-peril", priorities.imminentPeril),
    priority("normal", priorities.normal),
  ]);
  const root = element("service-configuration-info", { xmlns: namespaces.serviceConfiguration }, [
    element("service-configuration-params", { domain }, [onNetwork]),
  ]);
  return xmlPart(documentTypes.serviceConfiguration, root);
}

/** A TS 24.484 UE configuration, the same for each of a user's radios. All its groups rank alike. */
export function ueConfigurationPart(domain: string, profile: UserProfile, groups: string[]): BodyPart {
  const calls = Math.max(profile.maxGroupCalls, 1);
  const ids = groups.map((id) => element("MCPTT-Group-ID", {}, id));
  // The schema requires an entry even of a user who has no group.
  const ranked = (ids.length > 0 ? ids : [emptyElement("MCPTT-Group-ID")]).map((id) =>
    element("MCPTT-Group-Priority", {}, [id, element("group-priority-hierarchy", {}, "0")]),
  );
  const root = element("mcptt-UE-configuration", { xmlns: namespaces.ueConfiguration, domain, "XUI-URI": profile.id }, [
    element("common", {}, [
      section("private-call", { "Max-Simul-Call-N10": 1 }),
      element("MCPTT-Group-Call", {}, [
        ...valueElements({ "Max-Simul-Call-N4": calls, "Max-Simul-Trans-N5": calls }),
        element("Prioritized-MCPTT-Group", {}, ranked),
      ]),
    ]),
    section("on-network", { IPv6Preferred: false, "Relay-Service": false }),
  ]);
  return xmlPart(documentTypes.ueConfiguration, root);
}

export interface Servers {
  domain: string;
  /** The participating function's identity, which also takes subscriptions to documents. */
  participating: string;
  xcapRoot: string;
  authorisationEndpoint: string;
  tokenEndpoint: string;
  keyServer: string;
}

/** A TS 24.484 initial UE configuration. The mobile network is not ours to know, so it names the test network. */
export function ueInitialConfigurationPart(servers: Servers): BodyPart {
  const { domain, participating, xcapRoot } = servers;
  const connections = ["MCPTT-to-con-ref", "MC-common-core-to-con-ref", "MC-ID-to-con-ref"].map(emptyElement);
  const onNetwork = element("on-network", {}, [
    section("Timers", { T100: 1, T101: 1, T103: 4, T104: 1, T132: 2 }),
    element("HPLMN", { PLMN: "00101" }, [element("service", {}, connections)]),
    element("App-Server-Info", {}, [
      ...valueElements({
        "idms-auth-endpoint": servers.authorisationEndpoint,
        "idms-token-endpoint": servers.tokenEndpoint,
      }),
      emptyElement("http-proxy"),
      ...valueElements({ gms: participating, cms: participating, kms: servers.keyServer }),
      section("tls-tunnel-auth-method", { "mutual-authentication": false }),
    ]),
    ...valueElements({
      "GMS-URI": participating,
      "group-creation-XUI": participating,
      "GMS-XCAP-root-URI": xcapRoot,
      "CMS-XCAP-root-URI": xcapRoot,
      "integrity-protection-enabled": false,
      "confidentiality-protection-enabled": false,
    }),
    element("anyExt", {}, [section("MCPTT-Service-Details", { "IPv6-Required": false, "Server-URI": participating })]),
  ]);
  const attributes = { xmlns: namespaces.ueInitialConfiguration, domain };
  return xmlPart(
    documentTypes.ueInitialConfiguration,
    element("mcptt-UE-initial-configuration", attributes, [onNetwork]),
  );
}
