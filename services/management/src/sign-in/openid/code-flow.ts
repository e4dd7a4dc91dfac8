import { IncomingMessage } from "node:http";
import { type ParsedUrlQueryInput, stringify } from "node:querystring";
import type { FastifyReply } from "fastify";
import { errors, type Interaction, type Provider } from "oidc-provider";
import { credentialsForm } from "../form.ts";
import type { SignIn } from "../routes.ts";
import { errorPage, PAGE_HEADERS, signInPage } from "./pages.ts";
import { createProvider, PASSWORD_ACR } from "./provider.ts";

/** OpenID Connect sign-in by authorisation code with PKCE (TS 24.482 6.3.1, TS 33.180 B.4). */
export class CodeFlow {
  readonly #signIn: SignIn;
  readonly #provider: Provider;
  readonly #handle: ReturnType<Provider["callback"]>;

  constructor(signIn: SignIn) {
    this.#signIn = signIn;
    this.#provider = createProvider(signIn);
    this.#handle = this.#provider.callback();
  }

  /** Hands a request over as if it had come to the public URL, whichever name or replica it came by. */
  async delegate(reply: FastifyReply): Promise<void> {
    const { raw, body, server } = reply.request;
    const { protocol, host, pathname } = new URL(this.#signIn.issuer.name);
    const form = Buffer.from(stringify(body as ParsedUrlQueryInput));
    const url = reply.request.url.slice(server.prefix.length);
    const { "transfer-encoding": _framing, ...headers } = raw.headers;
    const request = Object.assign(new IncomingMessage(raw.socket), {
      method: raw.method,
      url,
      originalUrl: pathname + url,
      complete: true,
      headers: {
        ...headers,
        "x-forwarded-proto": protocol.slice(0, -1),
        "x-forwarded-host": host,
        "content-length": String(form.length),
      },
    });
    request.push(form);
    request.push(null);
    reply.hijack();
    await this.#handle(request, reply.raw);
  }

  /** Shows the form, or takes it and sends the browser on to fetch its code. */
  async askForPassword(reply: FastifyReply): Promise<FastifyReply> {
    const { raw, method, body, ip } = reply.request;
    reply.headers(PAGE_HEADERS);
    const interaction = await this.#provider.interactionDetails(raw, reply.raw).catch((error: unknown) => {
      if (!(error instanceof errors.SessionNotFound)) throw error;
    });
    if (!interaction) return reply.code(400).send(errorPage("this sign-in has expired, or cookies are turned off"));
    const action = `${this.#signIn.issuer.name}/sign-in/${interaction.uid}`;
    if (method !== "POST") return reply.send(signInPage(action, String(interaction.params.login_hint ?? "")));

    const form = credentialsForm.parse(body ?? {});
    const verdict = await this.#signIn.checkPassword({ ...form, source: ip });
    if (!verdict.profile) {
      if (verdict.wait) reply.header("retry-after", verdict.wait);
      return reply.code(verdict.wait ? 429 : 403).send(signInPage(action, form.username, verdict.fault));
    }
    const accountId = verdict.profile.publicId;
    const result = {
      login: { accountId, acr: PASSWORD_ACR, remember: false },
      consent: { grantId: await this.#grant(accountId, interaction) },
    };
    return reply.redirect(await this.#provider.interactionResult(raw, reply.raw, result), 303);
  }

  /** The clients are the operator's own, so signing in is consent. */
  #grant(accountId: string, { params }: Interaction): Promise<string> {
    const grant = new this.#provider.Grant({ accountId, clientId: String(params.client_id) });
    const scope = String(params.scope ?? "");
    grant.addOIDCScope(scope);
    grant.addResourceScope(String(params.resource), scope);
    return grant.save();
  }
}
