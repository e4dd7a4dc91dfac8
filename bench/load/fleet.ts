import { range } from "../measure.ts";

export const DOMAIN = "mcptt.test";
export const PASSWORD = "secret";
export const PARTICIPATING = `sip:participating@${DOMAIN}`;
const ALLOW = ["private-call", "private-call-participation"];

export const userId = (user: number): string => `sip:user-${user}@${DOMAIN}`;
export const publicId = (user: number): string => `sip:radio-${user}@${DOMAIN}`;
export const clientId = (user: number): string => `urn:uuid:00000000-0000-4000-8000-${String(user).padStart(12, "0")}`;

export interface Group {
  id: string;
  /** Users, by number. The first is the one that calls. */
  members: number[];
}

/** Groups of these sizes. Each user is in one. */
export function groupsOf(sizes: number[]): Group[] {
  let users = 0;
  return sizes.map((size, index) => ({ id: `sip:group-${index}@${DOMAIN}`, members: range(size).map(() => users++) }));
}

export function fleetFile(groups: Group[], groupSettings: object = {}): object {
  const users = groups.flatMap(({ members }) => members);
  return {
    domain: DOMAIN,
    users: users.map((user) => ({ id: userId(user), publicId: publicId(user), password: PASSWORD, allow: ALLOW })),
    groups: groups.map(({ id, members }) => ({
      id,
      kind: "prearranged",
      members: members.map(userId),
      ...groupSettings,
    })),
  };
}
