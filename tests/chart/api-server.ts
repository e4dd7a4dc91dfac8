import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

const pathOf = (groupVersion: string) => (groupVersion === "v1" ? "/api/v1" : `/apis/${groupVersion}`);

/** The answers by which a client learns of the kinds of `objects`. */
function discovery(objects): [string, object][] {
  const versions = [...new Set<string>(objects.map(({ apiVersion }) => apiVersion))];
  const resourcesOf = (version: string) =>
    [...new Set<string>(objects.flatMap(({ apiVersion, kind }) => (apiVersion === version ? kind : [])))].map(
      (kind) => ({
        kind,
        name: `${kind.toLowerCase()}s`,
        namespaced: true,
      }),
    );
  const groups = versions.flatMap((groupVersion) => {
    const [name, version] = groupVersion.split("/");
    return version ? { name, versions: [{ groupVersion, version }] } : [];
  });
  return [
    ["/version", { major: "1", minor: "33", gitVersion: "v1.33.0" }],
    ["/api", { versions: ["v1"] }],
    ["/apis", { groups }],
    ...versions.map((groupVersion) => [pathOf(groupVersion), { groupVersion, resources: resourcesOf(groupVersion) }]),
  ];
}

/** As much of a Kubernetes API server as Helm needs to render `objects` and look `secret` up. Returns Helm's flags. */
export async function apiServerWith(objects, secret) {
  const { namespace, name } = secret.metadata;
  const answers = new Map([...discovery(objects), [`/api/v1/namespaces/${namespace}/secrets/${name}`, secret]]);
  const server = createServer((request, response) => {
    const answer = answers.get(request.url.split("?")[0]);
    response.writeHead(answer ? 200 : 404, { "content-type": "application/json" }).end(JSON.stringify(answer));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  return ["--dry-run=server", "--disable-openapi-validation", "--kube-apiserver", url];
}
