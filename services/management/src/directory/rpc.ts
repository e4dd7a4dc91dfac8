import {
  type Credential,
  DirectoryServiceService,
  type GetDocumentsRequest,
  type GetDocumentsResponse,
  IdentityServiceService,
} from "@mcptt/proto/directory";
import { type RpcServer, required } from "@mcptt/runtime";
import { load } from "../fleet/store.ts";
import { aliases, groups, users } from "../fleet/subjects.ts";
import { credentialsBy } from "../sign-in/credentials.ts";
import type { TokenIssuer } from "../sign-in/token-issuer.ts";
import type { Sql } from "../sql.ts";
import type { ChangeFeed } from "./changes.ts";

async function getDocuments(sql: Sql, request: GetDocumentsRequest): Promise<GetDocumentsResponse> {
  return {
    users: (await load(sql, users, request.users, request.publicIds)).map(({ profile }) => required(profile)),
    groups: (await load(sql, groups, request.groups)).map(({ document }) => required(document)),
    aliases: await load(sql, aliases, request.aliases),
    unanswered: [],
  };
}

async function getCredentials(sql: Sql, publicIds: string[]): Promise<Credential[]> {
  return (await credentialsBy(sql, "public_id", publicIds)).flatMap(({ publicId, username, realm, md5, sha256 }) => [
    { publicId, username, realm, algorithm: "MD5", ha1: md5 },
    { publicId, username, realm, algorithm: "SHA-256", ha1: sha256 },
  ]);
}

export function serveDirectory(server: RpcServer, sql: Sql, feed: ChangeFeed, issuer: TokenIssuer): RpcServer {
  return server
    .unary(DirectoryServiceService.getDocuments, (request) => getDocuments(sql, request))
    .stream(DirectoryServiceService.watch, (_, send) => feed.watch(send))
    .unary(IdentityServiceService.getCredentials, async ({ publicIds }) => ({
      credentials: await getCredentials(sql, publicIds),
    }))
    .unary(IdentityServiceService.getTokenKeys, () => ({ issuer: issuer.name, jwks: JSON.stringify(issuer.jwks) }));
}
