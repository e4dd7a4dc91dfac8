import { X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createSecureContext } from "node:tls";
import { isDeepStrictEqual } from "node:util";
import { type Log, SettingError } from "@mcptt/runtime";
import type { TlsCredentials } from "@mcptt/sip";
import type { EdgeSettings } from "./settings.ts";

const RELOAD_INTERVAL = 1000;

async function read(certFile: string, keyFile: string, caFile: string | undefined): Promise<TlsCredentials> {
  const [cert, key, ca] = await Promise.all([certFile, keyFile, caFile].map((file) => file && readFile(file, "utf8")));
  return { cert, key, ca };
}

/** OpenSSL takes an empty file for none, and skips a CA that it cannot read. */
function check(credentials: TlsCredentials): void {
  for (const [name, pem] of Object.entries(credentials)) {
    if (pem !== undefined && !pem.includes("-----END ")) throw new Error(`the ${name} file holds no PEM`);
  }
  if (credentials.ca) new X509Certificate(credentials.ca);
  createSecureContext(credentials);
}

/** The TLS files as they last were usable. They are read again each second, which also follows a replaced link. */
export async function watchCertificates(settings: EdgeSettings, log: Log): Promise<() => TlsCredentials> {
  const { MCPTT_SIP_TLS_CERT: cert, MCPTT_SIP_TLS_KEY: key, MCPTT_SIP_TLS_CA: ca } = settings;
  if (!cert || !key) throw new SettingError("MCPTT_SIP_TLS_CERT and MCPTT_SIP_TLS_KEY: must be set to listen on TLS");
  let current: TlsCredentials = {};
  async function reload(certFile: string, keyFile: string): Promise<boolean> {
    const found = await read(certFile, keyFile, ca);
    if (isDeepStrictEqual(found, current)) return false;
    check(found);
    current = found;
    return true;
  }
  await reload(cert, key).catch(({ message }: Error) => {
    throw new SettingError(`MCPTT_SIP_TLS_CERT, _KEY or _CA: ${message}`);
  });

  let lastFault = "";
  const onReloaded = (changed: boolean): void => {
    if (changed) log.info("loaded new TLS files");
    lastFault = "";
  };
  const onFault = ({ message }: Error): void => {
    if (message !== lastFault) log.warn({ fault: message }, "the TLS files are unusable, so the last good ones stay");
    lastFault = message;
  };
  setInterval(() => reload(cert, key).then(onReloaded, onFault), RELOAD_INTERVAL).unref();
  return () => current;
}
