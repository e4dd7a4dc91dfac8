import { serviceConfigurationPart, ueInitialConfigurationPart, xcapCapabilitiesPart } from "@mcptt/mcptt";
import { Router } from "@mcptt/runtime";
import type { BodyPart } from "@mcptt/sip";
import { type ManagementSettings, publicUrlOf } from "../settings.ts";
import { AUIDS } from "./paths.ts";

export const xcapRootOf = (settings: ManagementSettings): string => `${publicUrlOf(settings)}/xcap/`;

function serviceConfiguration(settings: ManagementSettings): BodyPart {
  return serviceConfigurationPart({
    domain: settings.MCPTT_DOMAIN,
    privateCalls: {
      hangTimeMs: settings.MCPTT_PRIVATE_HANG_TIME * 1000,
      maxDurationMs: settings.MCPTT_PRIVATE_MAX_DURATION * 1000,
    },
    queueDepth: settings.MCPTT_FLOOR_QUEUE,
    timers: {
      T1: settings.MCPTT_FLOOR_T1_MS,
      T2: settings.MCPTT_PRIVATE_MAX_TALK_TIME * 1000,
      T3: settings.MCPTT_FLOOR_T3_MS,
      T7: settings.MCPTT_FLOOR_T7_MS,
      T8: settings.MCPTT_FLOOR_T8_MS,
      T20: settings.MCPTT_FLOOR_T20_MS,
      T55: settings.MCPTT_FLOOR_T55_MS,
      T56: settings.MCPTT_FLOOR_T56_MS,
    },
    priorities: {
      namespace: settings.MCPTT_PRIORITY_NAMESPACE,
      emergency: settings.MCPTT_PRIORITY_EMERGENCY,
      imminentPeril: settings.MCPTT_PRIORITY_IMMINENT_PERIL,
      normal: settings.MCPTT_PRIORITY_NORMAL,
    },
  });
}

function initialConfiguration(settings: ManagementSettings): BodyPart {
  const url = publicUrlOf(settings);
  return ueInitialConfigurationPart({
    domain: settings.MCPTT_DOMAIN,
    participating: new Router(settings).identities.participating,
    xcapRoot: xcapRootOf(settings),
    authorisationEndpoint: `${url}/idms/auth`,
    tokenEndpoint: `${url}/idms/token`,
    keyServer: `${url}/kms`,
  });
}

/** The documents that follow from the settings alone. */
export const configurationDocuments = {
  "service-config": serviceConfiguration,
  "ue-init-config": initialConfiguration,
  "xcap-caps": (): BodyPart => xcapCapabilitiesPart(AUIDS),
};
