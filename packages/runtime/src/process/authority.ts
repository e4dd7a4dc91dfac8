import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { z } from "zod";

/** The path of a PEM file of certificate authorities. OpenSSL would skip what it cannot read, and trust nobody. */
export const authorityFile = z.string().superRefine((path, context) => {
  try {
    new X509Certificate(readFileSync(path, "utf8"));
  } catch (error) {
    const { syscall, message } = error as NodeJS.ErrnoException;
    context.addIssue({ code: "custom", message: syscall ? message : `${path} holds no PEM certificate` });
  }
});

/** Whether a connection failed over the server's certificate or its lack of TLS, which waiting does not mend. */
export function isTlsRefusal(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { code = "", message, cause } = error as NodeJS.ErrnoException;
  return /CERT|LEAF_SIGNATURE/.test(code) || /server does not support (SSL|'tls')/.test(message) || isTlsRefusal(cause);
}
