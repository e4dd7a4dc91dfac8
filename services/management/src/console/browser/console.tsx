import { render, type VNode } from "preact";
import { useWatched } from "./parts/watched.ts";
import { resumeSession, session } from "./server/api.ts";
import { Shell } from "./shell.tsx";
import { SignIn } from "./sign-in.tsx";

function Console(): VNode {
  const caller = useWatched(session);
  return caller ? <Shell caller={caller} /> : <SignIn />;
}

resumeSession();
render(<Console />, document.body);
