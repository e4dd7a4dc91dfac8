import { once } from "node:events";
import { createServer } from "node:http";
import { exportJWK, generateKeyPair, SignJWT } from "jose";

/** An OpenID Connect provider on loopback. Set `answer` to make it misbehave. */
export async function identityProvider() {
  const server = createServer((request, response) => {
    provider.requests.push(request.url);
    if (provider.answer) return provider.answer(response);
    const documents = {
      "/realm/.well-known/openid-configuration": { issuer: provider.issuer, jwks_uri: provider.jwksUrl },
      "/keys": { keys: provider.keys },
    };
    response.writeHead(documents[request.url] ? 200 : 404).end(JSON.stringify(documents[request.url]));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  const provider = {
    issuer: `${origin}/realm/`,
    jwksUrl: `${origin}/keys`,
    keys: [],
    requests: [],
    answer: undefined,

    /** Publishes a new key, and returns the way to sign claims with it. */
    async addKey(alg: string, kid?: string) {
      const { publicKey, privateKey } = await generateKeyPair(alg);
      provider.keys.push({ ...(await exportJWK(publicKey)), kid });
      return (claims: object) =>
        new SignJWT({ iss: provider.issuer, exp: Date.now() / 1000 + 3600, scope: "3gpp:mc:ptt_service", ...claims })
          .setProtectedHeader({ alg, kid })
          .sign(privateKey);
    },

    close() {
      server.closeAllConnections();
      server.close();
    },
  };
  return provider;
}
