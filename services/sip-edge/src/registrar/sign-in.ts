import type { NonceUsed } from "@mcptt/proto/registrar";
import { required } from "@mcptt/runtime";
import { type Header, header, type SipMessage } from "@mcptt/sip";

const NAME = "mcptt-sign-in";

/** What an edge has verified of a REGISTER. It goes to the stream in place of the credentials and the token. */
export interface SignIn {
  /** Absent when an IMS core has authenticated the radio. */
  nonce?: NonceUsed;
  connection: string;
  /** The MCPTT ID. */
  user: string;
  /** Set when the REGISTER carried this user's access token (TS 24.379 7.3.2). */
  clientId?: string;
}

export const signInHeader = (signIn: SignIn): Header => ({ name: NAME, value: JSON.stringify(signIn) });
export const signInOf = (register: SipMessage): SignIn => JSON.parse(required(header(register, NAME)));
