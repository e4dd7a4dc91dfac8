import type { Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, type TestContext, test } from "vitest";
import { type AdminApi, adminApi } from "../support/admin-api.ts";
import { browserOn, tabTo, textOf } from "../support/browser.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { DOMAIN, framesOf, PASSWORD, publicId, radiosOn, type TestRadio, userId } from "../support/radios.ts";
import { beginSignIn } from "../support/relying-party.ts";

const id = (name: string) => `sip:${name}@${DOMAIN}`;
const inUrl = (name: string) => encodeURIComponent(id(name));
const MARKUP = `<img src=x onerror="alert(1)"> &amp; </b>`;
const READ_ONLY = "read-only-token";
const NAMES = ["Ada", "Ben", "Cleo", "Dev", "Eve", MARKUP, "Gus", "Hal", "Ivy", "Jo", "Kit", "Lee", "Max", "Ned"];
const CREW = [15, 16, 17, 18, 19, 20, 21, 22];
const PRIVATE_CALLS = ["private-call", "private-call-participation", "emergency-private-call"];
const EMERGENCIES = [
  "emergency-group-call",
  "activate-emergency-alert",
  "cancel-group-emergency",
  "cancel-emergency-alert",
];

const crowd = Array.from({ length: 10_000 }, (_, n) => ({
  id: id(`z-${String(n).padStart(4, "0")}`),
  name: `Unit ${n}`,
}));
const group = (name: string, members: number[], more = {}) => ({
  id: id(name.toLowerCase()),
  name,
  kind: "prearranged",
  members: members.map(userId),
  allow: ["MCPTT-emergency-call", "MCPTT-emergency-alert"],
  hangTime: 600,
  maxTalkTime: 600,
  ...more,
});
// Each test has its own users and groups.
const fleet = {
  domain: DOMAIN,
  users: [
    ...[...NAMES, ...CREW.map((n) => `Crew ${n}`)].map((name, n) => ({
      id: userId(n + 1),
      publicId: publicId(n + 1),
      name,
      password: PASSWORD,
      allow: [...EMERGENCIES, ...PRIVATE_CALLS],
    })),
    ...crowd,
  ],
  groups: [
    group("Fire", [1, 2, 3]),
    group("Rescue", [4, 5]),
    group("Markup", [6, 7], { name: `${MARKUP} group` }),
    group("Crew", CREW),
    group("North", []),
    group("South", []),
    group("Staffed", []),
    group("Wide", [], { members: crowd.map((user) => user.id) }),
    ...Array.from({ length: 100 }, (_, n) => group(`Zone-${n}`, [])),
  ],
};

let cluster: Cluster;
let api: AdminApi;
const browser = browserOn(() => cluster.http);
const { signIn, signOutAll } = radiosOn(() => cluster);
beforeAll(async () => {
  cluster = await startCluster({ fleet, env: { MCPTT_API_TOKENS: `wall:read-only:${READ_ONLY}` } });
  api = await adminApi(cluster);
});
afterEach(signOutAll);
afterAll(async () => {
  await browser.close();
  await cluster?.stop();
});

async function enter(page: Page, token: string) {
  await page.getByLabel("API token").fill(token);
  await page.keyboard.press("Enter");
}

async function open(context: TestContext, address = "", token = cluster.adminToken) {
  const page = await browser.newPage(context);
  await page.goto(`${cluster.http}/#/${address}`);
  await enter(page, token);
  await page.getByRole("banner").getByText("Live", { exact: true }).waitFor();
  return page;
}

const radiosIn = (name: string, ...users: number[]) => Promise.all(users.map((n) => signIn(n, { groups: [id(name)] })));
const cardOf = (page: Page, name: string) =>
  page.getByRole("article").filter({ has: page.getByRole("heading", { name }) });
const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
const link = (page: Page, name: string) => page.getByRole("main").getByRole("link", { name, exact: true });
const rows = (page: Page, panel = "") => (panel ? page.getByRole("region", { name: panel }) : page).locator("tbody tr");

async function confirm(page: Page, action: string) {
  await button(page, action).click();
  await button(page, `Confirm: ${action.toLowerCase()}`).click();
}

/** Holds the button, in the queue if need be, and returns the way to let go. */
function press(radio: TestRadio) {
  let held = true;
  function* speech() {
    while (held) yield* framesOf(1, 1);
  }
  const talk = radio.calls[0].talk(speech());
  return () => {
    held = false;
    return talk;
  };
}

test("the page may load nothing from outside, and names are asked for in bounded lists", async () => {
  const policy = (await fetch(cluster.http)).headers.get("content-security-policy");
  expect(policy).toMatch(/^default-src 'none';.* require-trusted-types-for 'script'/);
  expect(policy).not.toMatch(/unsafe|\*|https?:|data:/);
  const names = (ids: string[]) => api("GET", `/names?${new URLSearchParams({ ids: ids.join(" ") })}`);
  expect((await names([id("fire"), id("nobody"), userId(1)])).body.items.map(({ name }) => name)).toEqual([
    "Ada",
    "Fire",
  ]);
  expect((await names(Array(101).fill("a"))).status).toBe(400);
});

test("it shows who is affiliated, talking and queued as radios talk, and then the call's ladder and timeline", async (context) => {
  const page = await open(context);
  const fire = cardOf(page, "Fire");
  await textOf(fire).toContain("0 of 3 affiliated");
  const [ada, ben] = await radiosIn("fire", 1, 2);
  await textOf(fire).toMatch(/2 of 3 affiliated (Ada, Ben|Ben, Ada)/);

  await ada.call(id("fire"));
  const adaLetsGo = press(ada);
  await ben.joined();
  const benLetsGo = press(ben);
  await textOf(fire).toMatch(/Talking Ada.*Queued Ben/);
  await textOf(page.getByRole("region", { name: "On the air" })).toMatch(/Fire.*Talking Ada.*Queued Ben/);
  await adaLetsGo();
  await textOf(fire).toMatch(/Talking Ben(?!.*Queued)/);
  await benLetsGo();
  await textOf(fire).toContain("Nobody is talking");

  await fire.getByRole("link", { name: "2 in call" }).click();
  await textOf(page.getByRole("region", { name: "Talkers" }).getByRole("listitem")).toMatch(/^Ada1× .* \| Ben1× /);
  const [first, second] = await page
    .locator("path.talk")
    .evaluateAll((bars) => bars.map((bar) => bar.getBoundingClientRect().toJSON()));
  expect(first.width).toBeGreaterThan(0);
  expect(second.left).toBeGreaterThanOrEqual(first.right - 3);

  await confirm(page, "End call");
  await Promise.all([ada, ben].map((radio) => expect.poll(() => radio.calls).toEqual([])));
  await textOf(page.getByRole("main")).toMatch(/Ended.*Ended byadmin/);
  const ladder = page.getByRole("region", { name: "Signalling" });
  await textOf(ladder.getByRole("listitem")).toMatch(
    /INVITE from Ada.*INVITE to Ben.*200 INVITE from Ben.*Floor queued · Ben.*BYE to Ben/,
  );
  const [caller, server, arrow] = await Promise.all(
    [ladder.locator("strong").nth(0), ladder.locator("strong").nth(1), ladder.locator(".arrow").first()].map((one) =>
      one.boundingBox(),
    ),
  );
  expect(Math.abs(arrow.x - (caller.x + caller.width / 2))).toBeLessThan(2);
  expect(Math.abs(arrow.x + arrow.width - (server.x + server.width / 2))).toBeLessThan(2);

  await page.getByRole("slider", { name: "Replay" }).press("Home");
  await textOf(page.getByRole("status")).toMatch(/^At 0.0 s: /);
  await textOf(ladder.locator(".later")).toContain("BYE to Ben");
});

test("an emergency flashes, sounds and stays on every page until it is cancelled", async (context) => {
  const page = await open(context, "users");
  await page.evaluate(() => {
    const { start } = OscillatorNode.prototype;
    OscillatorNode.prototype.start = function () {
      document.body.dataset.sounded = "yes";
      start.call(this);
    };
  });
  const [dev] = await radiosIn("rescue", 4, 5);
  await page.getByRole("link", { name: "Unit 25", exact: true }).scrollIntoViewIfNeeded();
  const location = { latitude: 51.5, longitude: -0.12 };
  const call = await dev.call(id("rescue"), { priority: "emergency", alert: true, location });
  const alarms = page.getByRole("region", { name: "Emergencies" }).getByRole("listitem");
  await textOf(alarms).toMatch(/Emergency alertDev in Rescueat 51\.\d+, -0\.1\d+/);
  await textOf(alarms).toContain("EmergencyDev in Rescue");
  await expect.poll(() => page.title()).toMatch(/^\(2\) EMERGENCY/);
  await page.locator("body[data-sounded]").waitFor();
  expect((await alarms.first().boundingBox()).y).toBeGreaterThan(0);
  const flashing = () => expect.poll(() => page.evaluate(() => document.getAnimations().length));
  await flashing().toBe(2);
  await page.keyboard.press("a");
  await flashing().toBe(1);
  await page.keyboard.press("a");
  await flashing().toBe(0);

  await page.keyboard.press("1");
  await textOf(cardOf(page, "Rescue")).toContain("Emergency alert");
  expect(await alarms.count()).toBe(2);
  await page.reload();
  await flashing().toBe(2);
  await call.cancelPriority({ alert: true });
  await textOf(alarms).toBe("");
  await expect.poll(() => page.title()).toBe("MCPTT console");
});

test("an emergency in a private call leads to that call, which is then listed as past", async (context) => {
  const [max] = await Promise.all([13, 14].map((n) => signIn(n, { groups: [] })));
  const page = await open(context);
  const call = await max.private.call(userId(14), { priority: "emergency" });
  await textOf(page.locator(".alarm")).toContain("Max in a private call");
  await page.getByRole("link", { name: "a private call" }).click();
  await textOf(page.locator("h1")).toBe("Call: Max → Ned");
  await call.hangUp();
  await textOf(page.locator(".ladder li")).toMatch(/INVITE from Max.*INVITE to Ned.*BYE from Max/);
  await textOf(page.locator(".alarm")).toBe("");
  await page.keyboard.press("2");
  await textOf(rows(page).filter({ hasText: "Max → Ned" })).toMatch(/PrivateMax.*Ended Emergency$/);
});

test("many alarms are counted and paged, and a ladder of many parties keeps to eight lines", async (context) => {
  const crew = await radiosIn("crew", ...CREW);
  const alerting = crew.slice(0, 5);
  await crew[7].call(id("crew"));
  await Promise.all(alerting.map((radio) => radio.alert(id("crew"))));
  const page = await open(context);
  await textOf(page.getByRole("region", { name: "Emergencies" })).toContain("5 in all, 5 not acknowledged");
  expect(await page.locator(".alarm").count()).toBe(4);
  await cardOf(page, "Crew").getByRole("link", { name: "8 in call" }).click();
  await textOf(page.locator(".parties strong")).toMatch(/^Crew 22 \| Controlling function( \| Crew \d+){5} \| Others$/);
  await Promise.all(alerting.map((radio) => radio.cancelAlert(id("crew"))));
  await textOf(page.locator(".alarm")).toBe("");
});

test("names that hold markup are shown as text wherever they appear", async (context) => {
  const [marked] = await radiosIn("markup", 6, 7);
  const call = await marked.call(id("markup"), { priority: "emergency" });
  const letGo = press(marked);
  const page = await open(context);
  const shows = async (where: string, text: string) => {
    await textOf(page.locator(where)).toContain(text);
    expect(await page.locator("img, b").count()).toBe(0);
  };
  await shows(".alarm", `${MARKUP} in ${MARKUP} group`);
  await shows(".card .talker", MARKUP);
  await cardOf(page, MARKUP).getByRole("link", { name: "in call" }).click();
  await shows("h1", `Call: ${MARKUP} group`);
  await shows(".timeline li", MARKUP);
  await shows(".ladder li", `INVITE from ${MARKUP}`);
  await page.keyboard.press("3");
  await shows("tbody", `${MARKUP}${userId(6)}`);
  await link(page, MARKUP).click();
  await link(page, "Edit").click();
  expect(await page.getByLabel("Name", { exact: true }).inputValue()).toBe(MARKUP);
  await letGo();
  await call.cancelPriority();
  await textOf(page.locator(".alarm")).toBe("");
});

test("by keyboard alone, a user is found, edited and signed out", async (context) => {
  await signIn(8, { groups: [] });
  const page = await open(context);
  const { keyboard } = page;
  const use = async (target: Parameters<typeof tabTo>[1], key = "Enter") => {
    await tabTo(page, target);
    await keyboard.press(key);
  };
  await keyboard.press("3");
  await page.getByLabel("Search users").waitFor();
  await keyboard.type("/hal");
  await textOf(rows(page)).toMatch(/^Hal[^|]*$/);
  await use(link(page, "Hal"));
  await use(link(page, "Edit"));
  await tabTo(page, page.getByLabel("Name", { exact: true }));
  await keyboard.type("Hal 1/2");
  await use(page.locator("summary"));
  await use(page.getByLabel("automatic-commencement"), "Space");
  await keyboard.press("Enter");
  await textOf(page.locator("h1")).toBe("Hal 1/2");
  const { body } = await api("GET", `/users/${inUrl("user-8")}`);
  expect(body).toMatchObject({
    hasPassword: true,
    allow: [...EMERGENCIES, ...PRIVATE_CALLS, "automatic-commencement"].sort(),
  });

  await textOf(page.getByRole("main")).toContain("Signed in");
  await use(button(page, "Sign out"));
  await use(button(page, "Confirm: sign out"));
  await textOf(page.getByRole("main")).toContain("Signed out");
  expect((await api("GET", `/sign-ins?all=true&user=${inUrl("user-8")}`)).body.items).toMatchObject([
    { endedBy: "admin" },
  ]);
});

test("an edit that is wrong, or that another has overtaken, is refused and stays in the form", async (context) => {
  const page = await open(context, `users/${inUrl("user-9")}/edit`);
  await page.getByLabel("Public identity").fill("not a URI");
  await button(page, "Save").click();
  await textOf(page.getByRole("alert")).toMatch(/publicId.*not a URI/);
  await page.getByLabel("Public identity").fill(id("radio-99"));
  await api("PATCH", `/users/${inUrl("user-9")}`, { body: { name: "Ivy the second" } });
  await textOf(page.locator("h1")).toBe("Edit Ivy the second");
  await button(page, "Save").click();
  await textOf(page.getByRole("alert")).toContain("Somebody has changed this");
  expect(await page.getByLabel("Public identity").inputValue()).toBe(id("radio-99"));
  expect((await api("GET", `/users/${inUrl("user-9")}`)).body.publicId).toBe(publicId(9));
});

test("a user and a group are made, joined, changed and deleted", async (context) => {
  const page = await open(context, "users/new");
  await page.getByLabel("MCPTT ID").fill(id("recruit"));
  await page.getByLabel("Password").fill("first day");
  await button(page, "Save").click();
  await link(page, "Edit").waitFor();
  await page.keyboard.press("1");
  await link(page, "New group").click();
  await page.getByLabel("Group ID").fill(id("training"));
  await page.getByLabel("Kind").selectOption("chat");
  await button(page, "Save").click();
  await page.getByLabel("MCPTT ID of a new member").fill(id("recruit"));
  await button(page, "Add member").click();
  await rows(page, "Members").getByRole("link", { name: "Edit" }).click();
  await page.getByLabel("Floor priority").fill("7");
  await button(page, "Save").click();
  await textOf(rows(page, "Members")).toContain("recruit7");
  await page.locator(".heading").getByRole("link", { name: "Edit" }).click();
  await page.getByLabel("Longest talk").fill("12.5");
  await button(page, "Save").click();
  await button(page, "Remove").waitFor();
  const stored = () => api("GET", `/groups/${inUrl("training")}`);
  expect((await stored()).body).toMatchObject({
    kind: "chat",
    maxTalkTime: 12.5,
    members: [{ id: id("recruit"), priority: 7 }],
  });
  await confirm(page, "Remove");
  await textOf(rows(page, "Members")).toBe("");
  await confirm(page, "Delete");
  await textOf(page.locator("h1")).toBe("Groups");
  expect((await stored()).status).toBe(404);
});

test("groups are regrouped, and the temporary group is dissolved", async (context) => {
  const page = await open(context, "groups/regroup");
  await page.getByLabel("North").check();
  await button(page, "Save").click();
  await textOf(page.getByRole("alert")).toBe("Choose at least two groups.");
  await page.getByLabel("South").check();
  await page.getByLabel("Name", { exact: true }).fill("Flood");
  await button(page, "Save").click();
  await textOf(page.getByRole("main")).toMatch(/^Flood.*Temporary.*Joins North, South/);
  const regroupedInto = async () => (await api("GET", `/groups/${inUrl("north")}`)).body.regroupedInto;
  expect((await api("GET", `/groups/${encodeURIComponent(await regroupedInto())}`)).body.allow).toContain(
    "MCPTT-emergency-call",
  );
  await confirm(page, "Dissolve");
  await textOf(page.locator("h1")).toBe("Groups");
  expect(await regroupedInto()).toBe("");
});

test("of 10,000 users, a group of them all, and 100 groups, it draws one page at a time", async (context) => {
  const page = await open(context);
  const drawn = async (selector: string, count: number) => {
    await expect.poll(() => page.locator(selector).count()).toBe(count);
    expect(await page.locator("*").count()).toBeLessThan(1000);
  };
  await textOf(cardOf(page, "Wide")).toContain("0 of 10,000 affiliated");
  await drawn("article", 24);
  await link(page, "Wide").click();
  await drawn("tbody tr", 50);
  await page.getByLabel("Search members").fill("unit 9999");
  await textOf(rows(page)).toMatch(/^Unit 9999[^|]*$/);
  await page.getByRole("link", { name: "Users" }).click();
  await button(page, "Next").click();
  await textOf(rows(page)).toContain("Unit 60sip:");
  await drawn("tbody tr", 50);
  await page.getByLabel("Search users").fill("unit 9876");
  await textOf(rows(page)).toMatch(/^Unit 9876[^|]*$/);
});

test("a wrong token is refused, and a read-only one sees refusals but nothing to change", async (context) => {
  const page = await browser.newPage(context);
  await page.goto(`${cluster.http}/#/users/${inUrl("user-10")}`);
  await enter(page, "guess");
  await textOf(page.getByRole("alert")).toBe("The server does not know this token.");
  await expect((await signIn(10, { groups: [] })).call(id("staffed"))).rejects.toThrow();
  await enter(page, READ_ONLY);
  await textOf(rows(page, "Refusals")).toContain("INVITE403: 116 user is not part of the MCPTT group6.3.5.2 5b");
  await textOf(page.getByRole("main")).toContain("Enabled");
  expect(await page.locator("main button, main .button").count()).toBe(0);
  await button(page, "Leave").click();
  await page.reload();
  await page.getByLabel("API token").waitFor();
});

test("a radio's browser signs in on the OpenID Connect page", async (context) => {
  // A loopback redirect may have any port, so the cluster's own stands in for the client's.
  const { url, redeem } = await beginSignIn(cluster.http, `${cluster.http}/callback`);
  const page = await browser.newPage(context);
  await page.goto(url.href);
  await page.getByLabel("User name").fill("radio-11");
  await page.getByLabel("Password").fill(PASSWORD);
  await page.keyboard.press("Enter");
  await page.waitForURL((reached) => reached.searchParams.has("code"));
  expect((await redeem(new URL(page.url()))).claims().mcptt_id).toBe(userId(11));
});

test("it shows each replica's health, says when it is not live, and catches up", async (context) => {
  const page = await open(context, "health");
  const media = page.getByRole("region", { name: "media" });
  await textOf(page.locator(".card h2")).toMatch(/^(\S+ Healthy( \| )?){7}$/);
  await cluster.kill("media", { signal: "SIGSTOP" });
  try {
    await textOf(media.locator("tbody tr")).toContain("Down");
    await textOf(page.getByRole("banner")).toContain("System down");
  } finally {
    await cluster.kill("media", { signal: "SIGCONT" });
  }

  await page.keyboard.press("1");
  await textOf(cardOf(page, "Staffed")).toContain("0 of 0");
  await page.route("**/api/v1/live", (route) => route.abort());
  await cluster.kill("management");
  await textOf(page.getByRole("region", { name: "Emergencies" })).toContain("Not live");
  await cluster.whenReady();
  await api("POST", `/groups/${inUrl("staffed")}/members`, { body: { id: userId(12) } });
  await page.unroute("**/api/v1/live");
  await textOf(cardOf(page, "Staffed")).toContain("0 of 1");
  await textOf(page.getByRole("region", { name: "Emergencies" })).not.toContain("Not live");
});
