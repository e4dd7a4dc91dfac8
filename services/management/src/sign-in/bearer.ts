import { type Service, TokenVerifier, Unavailable } from "@mcptt/runtime";
import type { FastifyReply } from "fastify";
import { HttpProblem } from "../http/problem.ts";
import type { TokenIssuer } from "./token-issuer.ts";

/** Takes our own tokens, and those of the OpenID Connect provider in the settings. */
export const verifierFor = (issuer: TokenIssuer, service: Service): TokenVerifier =>
  new TokenVerifier(async () => ({ issuer: issuer.name, jwks: JSON.stringify(issuer.jwks) }), service);

/** RFC 6750: the MCPTT ID in a request's access token. Throws `HttpProblem`. */
export async function bearerOf(reply: FastifyReply, tokens: Pick<TokenVerifier, "verify">): Promise<string> {
  const [, token] = /^Bearer +(\S+)$/i.exec(reply.request.headers.authorization ?? "") ?? [];
  if (!token) {
    reply.header("www-authenticate", "Bearer");
    throw new HttpProblem(401, "Send an access token.");
  }
  const { mcpttId, fault } = await tokens.verify(token).catch((error: unknown) => {
    throw error instanceof Unavailable ? new HttpProblem(503, "The identity provider's keys cannot be had.") : error;
  });
  if (mcpttId !== undefined) return mcpttId;
  reply.header("www-authenticate", 'Bearer error="invalid_token"');
  throw new HttpProblem(401, `The access token is refused: ${fault}.`);
}
