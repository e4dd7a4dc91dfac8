import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { createSecureContext } from "node:tls";
import { StartupError } from "./errors.ts";

export interface TlsOptions {
  tlsCert?: string;
  tlsKey?: string;
  tlsCa?: string;
  tlsPort?: number;
  trustName?: string[];
}

/** The edges' TLS settings, if TLS is asked for. Wrong files are refused before anything starts. */
export function tlsEnv({ tlsCert, tlsKey, tlsCa, tlsPort, trustName }: TlsOptions): NodeJS.ProcessEnv | undefined {
  if ([tlsCert, tlsKey, tlsCa, tlsPort, trustName].every((given) => given === undefined)) return undefined;
  if (!tlsCert || !tlsKey) throw new StartupError("TLS needs both --tls-cert and --tls-key.");
  if (trustName && !tlsCa) throw new StartupError("--trust-name needs --tls-ca.");
  try {
    createSecureContext({ cert: readFileSync(tlsCert), key: readFileSync(tlsKey), ca: tlsCa && readFileSync(tlsCa) });
  } catch (error) {
    throw new StartupError(`Cannot use the TLS files: ${(error as Error).message}`);
  }
  return {
    MCPTT_SIP_TLS_CERT: resolve(tlsCert),
    MCPTT_SIP_TLS_KEY: resolve(tlsKey),
    ...(tlsCa && { MCPTT_SIP_TLS_CA: resolve(tlsCa) }),
    ...(trustName && { MCPTT_TRUST_NAMES: trustName.join(",") }),
  };
}
