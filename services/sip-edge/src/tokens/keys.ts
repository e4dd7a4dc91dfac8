import { createCipheriv, createHmac, createSecretKey, type KeyObject, timingSafeEqual } from "node:crypto";
import { memoised } from "@mcptt/sip";
import { hmacUnder } from "./hmac.ts";

const MAC_BYTES = 12;

/** Keyed hashes and sealed text, the same at every edge. */
export class Keys {
  private readonly hmac: (text: string) => Buffer;
  private readonly cipherKey: KeyObject;
  private readonly sealed = memoised((pair) => this.sealAnew(JSON.parse(pair)));
  private readonly opened = memoised((pair) => this.openAnew(JSON.parse(pair)));

  constructor(secret: Uint8Array) {
    const derive = (use: string): Buffer => createHmac("sha256", secret).update(use).digest();
    this.hmac = hmacUnder(derive("mac"));
    this.cipherKey = createSecretKey(derive("cipher"));
  }

  /** 96 bits, fit for a SIP token. The first field should name the purpose. */
  hash(...fields: (string | number)[]): string {
    return this.mac(fields).toString("base64url");
  }

  /** Deterministic authenticated encryption in the manner of SIV (RFC 5297): the MAC is also the IV. */
  seal(context: string, text: string): string {
    return this.sealed(JSON.stringify([context, text]));
  }

  /** Undefined unless we sealed it, in this context. */
  open(context: string, token: string): string | undefined {
    return this.opened(JSON.stringify([context, token]));
  }

  private sealAnew([context, text]: [string, string]): string {
    const mac = this.mac(["seal", context, text]);
    return Buffer.concat([mac, this.cipher(mac, Buffer.from(text))]).toString("base64url");
  }

  private openAnew([context, token]: [string, string]): string | undefined {
    const bytes = Buffer.from(token, "base64url");
    if (bytes.length <= MAC_BYTES || bytes.toString("base64url") !== token) return undefined;
    const mac = bytes.subarray(0, MAC_BYTES);
    const text = this.cipher(mac, bytes.subarray(MAC_BYTES)).toString();
    return timingSafeEqual(mac, this.mac(["seal", context, text])) ? text : undefined;
  }

  private mac(fields: (string | number)[]): Buffer {
    return this.hmac(JSON.stringify(fields)).subarray(0, MAC_BYTES);
  }

  private cipher(mac: Buffer, bytes: Buffer): Buffer {
    return createCipheriv("aes-256-ctr", this.cipherKey, Buffer.concat([mac], 16)).update(bytes);
  }
}
