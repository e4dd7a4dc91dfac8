import { commaList } from "@mcptt/runtime";
import { z } from "zod";

export const DEFAULT_CLIENT_ID = "mcptt-client";
const LOOPBACK_HOSTS = ["127.0.0.1", "[::1]", "localhost"];

/** RFC 8252 7: an app's own scheme is a reversed domain name, and plain HTTP stays on the device. */
function isRedirectUri(uri: string): boolean {
  if (!URL.canParse(uri) || uri.includes("#")) return false;
  const { protocol, hostname } = new URL(uri);
  if (protocol !== "http:" && protocol !== "https:") return protocol.includes(".");
  return LOOPBACK_HOSTS.includes(hostname) === (protocol === "http:");
}

export const clientList = commaList(
  z.string().transform((entry, context) => {
    const [, id, redirectUri = ""] = /^([\w.:@-]{1,128})=(\S+)$/.exec(entry) ?? [];
    if (id && isRedirectUri(redirectUri)) return { id, redirectUri };
    const message = `expected CLIENT_ID=URI, where URI is https, http on loopback, or like com.example.app:/callback; got "${entry}"`;
    context.addIssue({ code: "custom", message });
    return z.NEVER;
  }),
).prefault(`${DEFAULT_CLIENT_ID}=http://127.0.0.1/callback`);
