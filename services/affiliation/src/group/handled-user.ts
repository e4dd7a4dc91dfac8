import { readInfo } from "@mcptt/mcptt";
import { Refusal, type RequestInput } from "@mcptt/runtime";
import { SipError } from "@mcptt/sip";
import { checkFromServer, checkService } from "../presence.ts";
import type { Owned } from "./owned.ts";

/** The conditions and step 2 of TS 24.379 9.2.2.3.3 and 9.2.2.3.4. Step 1 has chosen the stream. */
export function handledUser(input: RequestInput, clause: string): string {
  checkFromServer(input, clause);
  checkService(input.request, clause);
  const user = readInfo(input.request)?.callingUserId;
  if (!user) throw new SipError(400, "No <mcptt-calling-user-id>");
  return user;
}

export function checkExists(owned: Owned | undefined, clause: string): asserts owned is Owned {
  if (!owned) throw new Refusal(403, `${clause} 4`, { cause: "no such group or alias, or it is disabled" });
}

/** Steps 4 and 5 of both. */
export function checkMember(owned: Owned | undefined, user: string, clause: string): void {
  checkExists(owned, clause);
  if (!owned.admits(user)) throw new Refusal(403, `${clause} 5`, { cause: "not a member" });
}
