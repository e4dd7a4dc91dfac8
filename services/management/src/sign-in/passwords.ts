import type { UserProfile } from "@mcptt/proto/directory";
import { batched, type CommonSettings, type Log, required } from "@mcptt/runtime";
import { canonicalUri, SipError } from "@mcptt/sip";
import { load } from "../fleet/store.ts";
import { users } from "../fleet/subjects.ts";
import { usernamesOf } from "../fleet-file/fleet.ts";
import { sameSecret } from "../http/same-secret.ts";
import type { Sql } from "../sql.ts";
import { credentialsBy, ha1 } from "./credentials.ts";
import { FailedAttempts } from "./failures.ts";

export interface Attempt {
  username: string;
  password: string;
  /** The IP address that it came from. */
  source: string;
}

/** `wait` is the seconds until the source may try this user again. */
export type Verdict = { profile: UserProfile } | { profile?: undefined; fault: string; wait?: number };
export type PasswordCheck = (attempt: Attempt) => Promise<Verdict>;

/** The stored form of `user`, `user@HOST` or a whole public identity. */
function storedUsername(given: string, domain: string): string {
  if (!/^(sips?|tel):/i.test(given)) return given.replace(/@[^@]*$/, (host) => host.toLowerCase());
  try {
    return usernamesOf(canonicalUri(given), domain)[1] ?? given;
  } catch (error) {
    if (error instanceof SipError) return given;
    throw error;
  }
}

export function passwordCheck(sql: Sql, settings: CommonSettings, log: Log): PasswordCheck {
  const domain = settings.MCPTT_DOMAIN;
  const failed = new FailedAttempts();
  const failedForAnyone = new FailedAttempts(settings.MCPTT_FAILED_SIGN_INS_PER_ADDRESS);
  // A shift that signs in together costs a few queries.
  const credentialOf = batched(async (usernames: string[]) => {
    const found = new Map((await credentialsBy(sql, "username", usernames)).map((row) => [row.username, row]));
    return usernames.map((username) => found.get(username));
  });
  const profileOf = batched(async (ids: string[]) => {
    const found = new Map((await load(sql, users, ids)).map((user) => [users.idOf(user), required(user.profile)]));
    return ids.map((id) => found.get(id));
  });

  return async ({ username: given, password, source }) => {
    const username = storedUsername(given, domain);
    const credential = await credentialOf(username);

    // No await lies between the check and the count, so that parallel guesses cannot slip through.
    const [who = ""] = username.split("@", 1);
    const wait = Math.max(failed.wait(source, who, Date.now()), failedForAnyone.wait(source, "", Date.now()));
    if (wait > 0) return { fault: `too many wrong passwords; try again in ${wait} s`, wait };
    const matches = sameSecret(ha1("sha256", username, domain, password), credential?.sha256 ?? "");
    if (!credential || !matches) {
      failed.record(source, who, Date.now());
      failedForAnyone.record(source, "", Date.now());
      log.info({ source, user: credential?.userId }, "refused a sign-in");
      return { fault: "the user name or the password is wrong" };
    }

    const profile = await profileOf(credential.userId);
    return profile && !profile.disabled ? { profile } : { fault: "the user is disabled" };
  };
}
