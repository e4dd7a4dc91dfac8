import { type Location, PrivateCall, type Radio } from "@mcptt/client";

const NAMES = { emergency: "EMERGENCY", "imminent-peril": "IMMINENT PERIL" } as const;
const BELL_AND_RED = "\x07\x1b[1;97;41m";
const PLAIN = "\x1b[0m";

const at = (location: Location | undefined): string =>
  location ? ` at ${location.latitude.toFixed(5)},${location.longitude.toFixed(5)}` : "";

/** A call for help stands out in a log by its frame, and on a terminal by its colour and the bell too. */
export function showPriorities(radio: Radio, say: (line: string) => void): void {
  function banner(text: string): void {
    const { stdout } = process;
    const rule = "!".repeat(Math.min(text.length + 8, stdout.columns || 80));
    const coloured = stdout.isTTY && stdout.hasColors();
    if (stdout.isTTY) stdout.write(coloured ? BELL_AND_RED : "\x07");
    for (const line of [rule, `!!! ${text} !!!`, rule]) say(line);
    if (coloured) stdout.write(PLAIN);
  }

  radio.on("priority", ({ group, priority, user, location }) => {
    if (priority) banner(`${NAMES[priority]} in ${group}${user ? ` from ${user}` : ""}${at(location)}`);
    else say(`${group}: back to normal${user ? `, by ${user}` : ""}`);
  });
  radio.on("call", (call) => {
    if (!(call instanceof PrivateCall)) return;
    const { peer = "someone" } = call;
    const show = (): void =>
      call.priority ? banner(`EMERGENCY in the call with ${peer}`) : say(`${peer}: back to normal`);
    if (call.priority) show();
    call.on("priority", show);
  });
  radio.on("alert", ({ group, user = "someone", location }) => banner(`ALERT in ${group} from ${user}${at(location)}`));
  radio.on("alertCancelled", ({ group, user = "someone", by }) =>
    say(`${group}: the alert of ${user} is cancelled${by && by !== user ? `, by ${by}` : ""}`),
  );
}
