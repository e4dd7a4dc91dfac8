import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { expect, type TestContext } from "vitest";
import { needTool } from "./needs.ts";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const MAX_TABS = 200;

/** One Chromium for a file's tests. Pass `close` to `afterAll`. */
export function browserOn(origin: () => string) {
  let launched: Promise<Browser> | undefined;
  return {
    /** Its test fails if a script throws, the page breaks its security policy, or it asks for anything from elsewhere. */
    async newPage(context: TestContext) {
      launched ??= chromium.launch({ executablePath: needTool(context, "chromium"), args: FLAGS });
      const page = await (await launched).newPage({ viewport: { width: 1440, height: 800 }, locale: "en-GB" });
      page.setDefaultTimeout(20_000);
      const faults: string[] = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => /Content Security|Trusted/i.test(message.text()) && faults.push(message.text()));
      page.on(
        "request",
        (request) =>
          /^https?:/.test(request.url()) && !request.url().startsWith(`${origin()}/`) && faults.push(request.url()),
      );
      context.onTestFinished(async () => {
        await page.context().close();
        expect(faults).toEqual([]);
      });
      return page;
    },
    close: async () => (await launched)?.close(),
  };
}

/** For assertions that wait until the text of all that is located, with single spaces, is so. */
export const textOf = (locator: Locator) =>
  expect.poll(async () => (await locator.allTextContents()).join(" | ").replace(/\s+/g, " "));

/** Presses Tab until the focus is on `target`. */
export async function tabTo(page: Page, target: Locator) {
  await target.waitFor();
  for (let presses = 0; presses < MAX_TABS; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press("Tab");
  }
  throw new Error(`Tab does not reach ${target}`);
}
