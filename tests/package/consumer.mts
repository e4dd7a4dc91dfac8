import { type AmrFrame, type Call, Radio, RefusedError } from "mcptt-cluster";

const [sip = "", http = ""] = process.argv.slice(2);
const signIn = (name: string): Promise<Radio> =>
  Radio.signIn({ user: `sip:${name}@mcptt.test`, password: "demo", sip, http });
const [caller, listener] = [await signIn("dispatch"), await signIn("engine-1")];
const group = "sip:fire@mcptt.test";

const refusal = await caller.call("sip:nobody@mcptt.test").catch((error: unknown) => error);
if (refusal instanceof RefusedError) console.log(`refused ${refusal.status}`);

await Promise.all([caller.affiliate(group), listener.affiliate(group)]);
const joined = new Promise<Call>((resolve) => listener.on("call", (call) => call.on("talker", () => resolve(call))));
const call = await caller.call(group);
const listening = await joined;
const heard = new Promise<AmrFrame>((resolve) => listening.on("frame", resolve));
await call.talk([{ type: 8, good: true, data: Buffer.alloc(60) }]);
console.log(`heard ${(await heard).data.length} bytes`);
await Promise.all([caller.signOut(), listener.signOut()]);

// @ts-expect-error: were the types missing, this would pass.
export const wrong = (): unknown => caller.call(5);
