import type { VNode } from "preact";
import { Name, Names } from "../parts/name.tsx";
import { Elapsed } from "../parts/time.tsx";
import type { Call } from "../server/types.ts";

/** Who is talking in a live call, and who waits. */
export function Floor({ call: { talkers = [], queue = [] } }: { call: Call }): VNode {
  return (
    <div class="floor">
      {talkers.map(({ user, since }) => (
        <p key={user} class="talker">
          <span class="term">Talking</span> <Name id={user} /> <Elapsed since={since} />
        </p>
      ))}
      {talkers.length === 0 && <p class="quiet">Nobody is talking</p>}
      {queue.length > 0 && (
        <p class="queue">
          <span class="term">Queued</span> <Names ids={queue.map(({ user }) => user)} />
        </p>
      )}
    </div>
  );
}

/** A group, or the two ends of a private call. */
export function Between({ call: { group, initiator, called = [] } }: { call: Call }): VNode {
  if (group) return <Name id={group} />;
  return (
    <>
      <Name id={initiator} /> → <Names ids={called} most={2} />
    </>
  );
}
