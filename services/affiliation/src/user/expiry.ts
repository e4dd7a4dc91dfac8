import { earliest, nextSubscriptionExpiry, table } from "@mcptt/runtime";
import { nextPublishingTime } from "./publish-to-owner.ts";
import type { UserDecision, UserState } from "./state.ts";
import { notifier, notifyAbout } from "./subscribe.ts";

export function deadline({ clients, owners, subscriptions, rechecks }: UserState): number | undefined {
  return earliest([
    ...[...clients.values()].map(({ groups }) => earliest([...groups.values()].map(({ expiresAt }) => expiresAt))),
    earliest(table.entries(owners).map(([, owner]) => nextPublishingTime(owner))),
    nextSubscriptionExpiry(subscriptions),
    earliest(rechecks?.values() ?? []),
  ]);
}

/** Comes before every input, so that no procedure meets an expired entry even when its timer is late. */
export function dropExpired(decision: UserDecision): void {
  const changed: string[] = [];
  for (const [client, entry] of decision.state.clients) {
    const groups = [...entry.groups].flatMap(([group, { expiresAt }]) => (expiresAt <= decision.now ? group : []));
    if (groups.length === 0) continue;
    decision.record({ $case: "affiliationsExpired", value: { client, groups } });
    changed.push(client);
  }
  for (const [group, at] of decision.state.rechecks ?? []) {
    if (at <= decision.now) decision.record({ $case: "ownerRechecked", value: { group } });
  }
  notifier.expire(decision);
  notifyAbout(decision, changed);
}
