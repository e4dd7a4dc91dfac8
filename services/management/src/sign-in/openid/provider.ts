import type { UserProfile } from "@mcptt/proto/directory";
import { Unavailable } from "@mcptt/runtime";
import { type ClientMetadata, type Configuration, errors, Provider } from "oidc-provider";
import { load } from "../../fleet/store.ts";
import { users } from "../../fleet/subjects.ts";
import { RETRY_AFTER_SECONDS } from "../../http/problem.ts";
import type { ManagementSettings } from "../../settings.ts";
import type { SignIn } from "../routes.ts";
import { ALGORITHM, SCOPE } from "../token-issuer.ts";
import { errorPage, PAGE_HEADERS } from "./pages.ts";
import { StoredModel } from "./store.ts";

/** TS 33.180 B.4.2.2. */
export const PASSWORD_ACR = "3gpp:acr:password";
const SCOPES = [
  "openid",
  SCOPE,
  ...["key", "config", "group"].map((managed) => `3gpp:mc:ptt_${managed}_management_service`),
];
const CODE_SECONDS = 60;
const SIGN_IN_SECONDS = 600;
const GRANT_SECONDS = 30 * 86_400;

function clientsOf({ MCPTT_IDMS_CLIENTS: entries }: ManagementSettings): ClientMetadata[] {
  return [...new Set(entries.map(({ id }) => id))].map((client) => ({
    client_id: client,
    redirect_uris: entries.flatMap(({ id, redirectUri }) => (id === client ? redirectUri : [])),
    application_type: "native",
    token_endpoint_auth_method: "none",
    grant_types: ["authorization_code", "refresh_token"],
    id_token_signed_response_alg: ALGORITHM,
  }));
}

/** Access tokens are JWTs that each MCPTT server can check by itself (TS 33.180 B.2.2). */
function accessTokens({ settings }: SignIn): NonNullable<Configuration["features"]>["resourceIndicators"] {
  const audience = `sip:${settings.MCPTT_DOMAIN}`;
  return {
    defaultResource: () => audience,
    useGrantedResource: () => true,
    getResourceServerInfo(_context, resource) {
      if (resource !== audience) throw new errors.InvalidTarget();
      return { scope: SCOPES.join(" "), accessTokenFormat: "jwt", jwt: { sign: { alg: ALGORITHM } } };
    },
  };
}

function configurationOf(signIn: SignIn): Configuration {
  const { sql, issuer, settings } = signIn;
  const off = { enabled: false };
  const lifetime = settings.MCPTT_TOKEN_LIFETIME_SECONDS;
  const profileOf = async (publicId: string): Promise<UserProfile | undefined> =>
    (await load(sql, users, [], [publicId]))[0]?.profile;
  return {
    adapter: (model) => new StoredModel(sql, model),
    jwks: { keys: [issuer.privateJwk] },
    clients: clientsOf(settings),
    clientAuthMethods: ["none"],
    clientBasedCORS: (_context, origin, { redirectUris = [] }) =>
      redirectUris.some((uri) => uri.startsWith(`${origin}/`)),
    responseTypes: ["code"],
    pkce: { required: () => true },
    scopes: SCOPES,
    acrValues: [PASSWORD_ACR],
    claims: { openid: ["sub", "mcptt_id", "acr"] },
    async findAccount(_context, sub) {
      const profile = await profileOf(sub);
      if (!profile || profile.disabled) return undefined;
      return { accountId: sub, mcpttId: profile.id, claims: () => ({ sub, mcptt_id: profile.id }) };
    },
    extraTokenClaims: ({ oidc }) => ({ mcptt_id: oidc.account?.mcpttId }),
    issueRefreshToken: () => true,
    expiresWithSession: () => false,
    interactions: { url: (_context, { uid }) => `${issuer.name}/sign-in/${uid}` },
    renderError(context, { error, error_description: description }) {
      context.set(PAGE_HEADERS);
      context.body = errorPage(description ?? error);
    },
    features: {
      resourceIndicators: accessTokens(signIn),
      devInteractions: off,
      dPoP: off,
      pushedAuthorizationRequests: off,
      rpInitiatedLogout: off,
      userinfo: off,
    },
    ttl: {
      AccessToken: lifetime,
      IdToken: lifetime,
      AuthorizationCode: CODE_SECONDS,
      Interaction: SIGN_IN_SECONDS,
      Session: SIGN_IN_SECONDS,
      Grant: GRANT_SECONDS,
      RefreshToken: GRANT_SECONDS,
    },
  };
}

/** The identity management server of TS 24.482 6.3.1. */
export function createProvider(signIn: SignIn): Provider {
  const provider = new Provider(signIn.issuer.name, configurationOf(signIn));
  // The routes tell it the public URL, in the headers that a proxy would use.
  provider.proxy = true;
  provider.on("server_error", (context, err) => {
    if (!(err instanceof Unavailable)) return signIn.log.error({ err }, "a sign-in failed");
    context.status = 503;
    context.set("retry-after", String(RETRY_AFTER_SECONDS));
  });
  provider.use(async (context, next) => {
    await next();
    if (context.oidc?.route === "discovery") context.body.grant_types_supported.push("password");
  });
  return provider;
}
