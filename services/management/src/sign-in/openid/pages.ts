import { createHash } from "node:crypto";

const STYLE = `
:root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif }
main { max-width: 20rem; margin: 10vh auto; padding: 1rem }
label, input, button { display: block; box-sizing: border-box; width: 100%; font: inherit }
input, button { margin: .25rem 0 1rem; padding: .6rem }
[role=alert] { border-left: .25rem solid #d93025; padding-left: .75rem }
[role=alert]::first-letter { text-transform: uppercase }`;

/** There is no form-action, because browsers apply it to the redirect that takes the code to the client. */
export const PAGE_HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "content-security-policy": `default-src 'none'; img-src data:; style-src 'sha256-${createHash("sha256").update(STYLE).digest("base64")}'; base-uri 'none'; frame-ancestors 'none'`,
  "cache-control": "no-store",
  "referrer-policy": "no-referrer",
};

const escaped = (text: string): string => text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

const page = (title: string, fault: string, content: string): string => `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><link rel="icon" href="data:,"><style>${STYLE}</style>
<main><h1>${title}</h1>${fault && `<p role="alert">${escaped(fault)}</p>`}${content}</main></html>`;

export const signInPage = (action: string, username: string, fault = ""): string =>
  page(
    "Sign in to MCPTT",
    fault,
    `<form method="post" action="${escaped(action)}">
<label>User name <input name="username" value="${escaped(username)}" autocomplete="username" autocapitalize="none" required autofocus></label>
<label>Password <input name="password" type="password" autocomplete="current-password" required></label>
<button>Sign in</button></form>`,
  );

export const errorPage = (fault: string): string =>
  page("Cannot sign in", fault, "<p>Go back to the application and start again.</p>");
