import { headerList, type SipMessage } from "@mcptt/sip";

/** RFC 3323 4.1.1.3. */
export const ANONYMOUS = "sip:anonymous@anonymous.invalid";

/** RFC 3325 9.3. */
export const wantsPrivacy = (message: SipMessage): boolean =>
  headerList(message, "privacy").some((values) =>
    values.split(";").some((value) => value.trim().toLowerCase() === "id"),
  );
