import { z } from "zod";

/** The refusal does not quote the value, which may hold a password. */
export const httpUrl = z.string().refine((text) => {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url !== undefined && ["http:", "https:"].includes(url.protocol) && !url.username && !url.password;
}, "expected an http or https URL without credentials");

export interface Download {
  status: number;
  headers: Headers;
  body: Buffer;
}

/** One GET that follows no redirect. `maxBytes` counts after decompression, and `signal` covers the body too. */
export async function download(
  url: URL,
  { headers, maxBytes, signal }: { headers: Record<string, string>; maxBytes: number; signal: AbortSignal },
): Promise<Download> {
  try {
    const response = await fetch(url, { headers, signal, redirect: "manual" });
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      size += chunk.length;
      if (size > maxBytes) throw new Error(`the body is over ${maxBytes} bytes`);
      chunks.push(chunk);
    }
    return { status: response.status, headers: response.headers, body: Buffer.concat(chunks) };
  } catch (error) {
    const { message, cause } = error as Error;
    throw new Error(`GET ${url.origin}${url.pathname}: ${cause instanceof Error ? cause.message : message}`);
  }
}
