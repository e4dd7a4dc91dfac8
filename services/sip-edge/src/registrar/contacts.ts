import type { Registration } from "@mcptt/proto/registrar";
import {
  expiresOf,
  headerList,
  parseAddress,
  parseExpires,
  parseUri,
  quote,
  SipError,
  type SipMessage,
  sameUri,
} from "@mcptt/sip";
import { flowOfRegistration } from "./state.ts";

export const MAX_REGISTRATION_SECONDS = 3600;
export const MAX_CONTACTS = 8;
export const MAX_CONTACT_LENGTH = 1024;

export interface WantedContact {
  uri: string;
  /** The Contact value without its expires parameter. */
  value: string;
  instance: string;
  /** 0 asks for removal. */
  seconds: number;
}

function readContact(text: string, fallback: number, minExpires: number): WantedContact {
  if (text.length > MAX_CONTACT_LENGTH) throw new SipError(400, `A Contact is over ${MAX_CONTACT_LENGTH} characters`);
  const { uri, params } = parseAddress(text);
  if (parseUri(uri).scheme === "tel") throw new SipError(400, "A Contact is not a SIP URI");
  const asked = params.get("expires");
  const seconds = Math.min(asked === undefined ? fallback : parseExpires(asked), MAX_REGISTRATION_SECONDS);
  if (seconds > 0 && seconds < minExpires) {
    throw new SipError(423, `A registration lasts at least ${minExpires} s`, { "min-expires": minExpires });
  }
  params.delete("expires");
  // Feature tags are always quoted (RFC 3840 9); these two never are.
  const written = [...params].map(([name, value]) => {
    if (!value) return `;${name}`;
    return `;${name}=${["q", "reg-id"].includes(name) && /^[\d.]+$/.test(value) ? value : quote(value)}`;
  });
  return { uri, value: `<${uri}>${written.join("")}`, instance: params.get("+sip.instance") ?? "", seconds };
}

/** RFC 3261 10.3 steps 6 and 7: what a REGISTER asks for. */
export function readContacts(register: SipMessage, minExpires: number): WantedContact[] | "*" {
  const values = headerList(register, "contact");
  const expires = expiresOf(register);
  if (values.includes("*")) {
    if (values.length > 1 || expires !== 0) throw new SipError(400, "Contact * must stand alone, with Expires 0");
    return "*";
  }
  if (values.length > MAX_CONTACTS) throw new SipError(403, `More than ${MAX_CONTACTS} contacts`);
  const wanted = values.map((value) => readContact(value, expires ?? MAX_REGISTRATION_SECONDS, minExpires));
  return wanted.filter((one, index) => !wanted.slice(index + 1).some((later) => later.value === one.value));
}

/**
 * Pairs each contact with the registration that it refreshes, moves or removes. A client that has changed address is
 * known by its instance or by its Call-ID.
 */
export function matchContacts(
  wanted: WantedContact[],
  registrations: Registration[],
  callId: string,
): Map<WantedContact, Registration> {
  const pairs = new Map<WantedContact, Registration>();
  const free = new Set(registrations);
  const pair = (contacts: WantedContact[], fits: (contact: WantedContact, old: Registration) => boolean): void => {
    for (const contact of contacts.filter((one) => !pairs.has(one))) {
      const found = [...free].find((old) =>
        contact.instance && old.instance ? contact.instance === old.instance : fits(contact, old),
      );
      if (found && free.delete(found)) pairs.set(contact, found);
    }
  };
  const sameContact = ({ uri }: WantedContact, old: Registration): boolean =>
    sameUri(uri, flowOfRegistration(old).contact);
  const kept = wanted.filter(({ seconds }) => seconds > 0);
  pair(kept, sameContact);
  pair(kept, (_, old) => old.callId === callId);
  pair(wanted, sameContact);
  return pairs;
}
