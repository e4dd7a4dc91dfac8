import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { useAttempt } from "./editing/action.tsx";
import { Fault } from "./parts/layout.tsx";
import { signIn } from "./server/api.ts";

export function SignIn(): VNode {
  const [attempt, error] = useAttempt();
  const token = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => token.current?.focus(), []);
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    attempt(() => signIn(token.current?.value.trim() ?? ""));
  };
  return (
    <main class="sign-in">
      <form class="panel" onSubmit={submit}>
        <h1 class="brand">MCPTT console</h1>
        <div class="field">
          <label for="token">API token</label>
          <input ref={token} id="token" type="password" autocomplete="current-password" required />
          <small>An administrator's, or a read-only one. “mcptt up” keeps one in the file admin-token.</small>
        </div>
        <Fault error={error} />
        <button type="submit" class="primary">
          Sign in
        </button>
      </form>
    </main>
  );
}
