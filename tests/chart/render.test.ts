import { readdirSync, readFileSync } from "node:fs";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { SETTING_NAMES } from "../../packages/runtime/src/process/setting-names.ts";
import { apiServerWith } from "./api-server.ts";
import { CHART, HELM, helm, NO_HELM, named, PRODUCTION, podOf, render, secretData, selects } from "./helm.ts";
import { faultsOf } from "./validate.ts";

const SERVICES = readdirSync(`${CHART}/../../services`);
const RADIOS = { ipBlock: { cidr: "198.51.100.0/24" } };
/** The branches that neither the trial nor the production example takes. */
const OTHERWISE = {
  image: { pullSecrets: ["registry"] },
  postgres: { trial: { storageClassName: "fast" } },
  sip: {
    network: "pod",
    tls: { existingSecret: "sip", verifyPeers: true },
    loadBalancer: { enabled: true, className: "example.org/lb", sourceRanges: ["198.51.100.0/24"] },
  },
  media: { network: "hostPorts", ports: { low: 20_000, high: 20_007 } },
  http: { ingress: { host: "mcptt.test", className: "edge", annotations: { a: "b" } } },
  defaults: {
    settings: { MCPTT_REGISTRAR: "off", MCPTT_SIP_MAX_PENDING: 2_000_000, MCPTT_PARTNERS: [{ domain: "b.test" }] },
    maxUnavailable: "25%",
    tolerations: [{ key: "radio", operator: "Exists" }],
    affinity: { podAffinity: {} },
    priorityClassName: "critical",
    podAnnotations: { a: "b" },
    podLabels: { team: "radio" },
  },
  services: { management: { secretSettings: { MCPTT_API_TOKENS: { name: "tokens", key: "list" } } } },
  networkPolicy: { nodeCidrs: ["192.0.2.0/24"], radios: [RADIOS], egress: [{ to: [RADIOS] }] },
  monitoring: { podMonitor: true, rules: true, labels: { release: "prometheus" } },
};
const INSTALLS = { trial: [{}, []], production: [{}, PRODUCTION], otherwise: [OTHERWISE, []] } as const;
const rendered = {};

beforeAll(async () => {
  if (!HELM) return;
  for (const [name, [values, flags]] of Object.entries(INSTALLS)) rendered[name] = await render(values, [...flags]);
});
beforeEach(({ skip }) => skip(!HELM, NO_HELM));

const podFor = (install: string, service: string) => podOf(named(rendered[install], "Deployment", service));
const containerOf = (install: string, service: string) => podFor(install, service).spec.containers[0];
const envOf = (install: string, service: string) =>
  Object.fromEntries(containerOf(install, service).env.map(({ name, value, valueFrom }) => [name, value ?? valueFrom]));
const ingressTo = (install: string, service: string, port: number) =>
  named(rendered[install], "NetworkPolicy", service).spec.ingress.find(({ ports }) => ports[0].port === port);

describe.for(Object.keys(INSTALLS))("%s values", (install) => {
  test("pass helm lint, and give valid objects with distinct names", async () => {
    const [values, flags] = INSTALLS[install];
    expect(await helm(["lint", "--strict", CHART, ...flags], values)).toContain("0 chart(s) failed");
    expect((await Promise.all(rendered[install].map(faultsOf))).flat()).toEqual([]);
    const names = rendered[install].map(({ kind, metadata }) => `${kind} ${metadata.name}`);
    expect(names).toEqual([...new Set(names)]);
  });

  test("give each service a workload, and a Service, budget and policy that select it alone", () => {
    const pods = rendered[install].flatMap((object) => podOf(object) ?? []);
    for (const service of SERVICES) {
      const spec = (kind: string) => named(rendered[install], kind, service).spec;
      const selectors = [
        spec("Deployment").selector.matchLabels,
        spec("Service").selector,
        spec("PodDisruptionBudget").selector.matchLabels,
        spec("NetworkPolicy").podSelector.matchLabels,
        ...podFor(install, service).spec.topologySpreadConstraints.map((one) => one.labelSelector.matchLabels),
      ];
      for (const selector of selectors)
        expect(pods.filter((pod) => selects(selector, pod))).toEqual([podFor(install, service)]);
      const variables = Object.keys(envOf(install, service)).filter((name) => !/^(POD|NODE)_/.test(name));
      expect(SETTING_NAMES).toEqual(expect.arrayContaining(variables));
    }
  });

  test("confine every pod, and give it requests", () => {
    for (const { spec } of rendered[install].flatMap((object) => podOf(object) ?? [])) {
      expect(spec).toMatchObject({
        automountServiceAccountToken: false,
        securityContext: { runAsNonRoot: true, seccompProfile: { type: "RuntimeDefault" } },
        containers: [
          {
            securityContext: {
              readOnlyRootFilesystem: true,
              allowPrivilegeEscalation: false,
              capabilities: { drop: ["ALL"] },
            },
            resources: { requests: { cpu: expect.anything(), memory: expect.anything() } },
          },
        ],
      });
    }
  });

  test("give the admin token and the key server's secret to management alone", () => {
    for (const key of ["admin-token", "kms-secret"]) {
      const holders = rendered[install].filter((object) => JSON.stringify(podOf(object) ?? {}).includes(key));
      expect(holders.map(({ metadata }) => metadata.name)).toEqual(["crew-mcptt-management"]);
    }
  });
});

test("the validation finds a misspelt field, a misplaced one and a wrong type", async () => {
  const faultsAfter = (change) => {
    const deployment = structuredClone(named(rendered.trial, "Deployment", "media"));
    change(deployment.spec.template.spec);
    return faultsOf(deployment);
  };
  const misspelt = await faultsAfter((pod) => Object.assign(pod.containers[0].readinessProbe, { periodSecond: 1 }));
  expect(misspelt).toEqual([expect.stringMatching(/containers\/0\/readinessProbe\/periodSecond: no such field$/)]);
  expect(await faultsAfter((pod) => Object.assign(pod, { replicas: 2 }))).toEqual([
    expect.stringContaining("replicas"),
  ]);
  expect(await faultsAfter((pod) => Object.assign(pod, { hostNetwork: "yes" }))).toEqual([
    expect.stringContaining("boolean"),
  ]);
});

test("a service's own values win over the defaults, also with false and 0", () => {
  const scaler = (service: string) => named(rendered.production, "HorizontalPodAutoscaler", service)?.spec;
  const replicas = (service: string) => named(rendered.production, "Deployment", service).spec.replicas;
  expect([replicas("sip-edge"), scaler("sip-edge")]).toEqual([3, undefined]);
  expect([replicas("media"), scaler("media").minReplicas, scaler("controlling").minReplicas]).toEqual([
    undefined,
    3,
    2,
  ]);
  expect(scaler("media").scaleTargetRef.name).toBe("crew-mcptt-media");
  expect(containerOf("production", "media").lifecycle).toBeUndefined();
  expect(containerOf("production", "management").resources.requests).toEqual({ cpu: "500m", memory: "512Mi" });
});

test("the default image is that of this release", () => {
  const { version } = JSON.parse(readFileSync(`${CHART}/../../package.json`, "utf8"));
  expect(containerOf("trial", "media").image).toBe(`mcptt-cluster:${version}`);
});

test("settings reach the services as text", () => {
  expect(envOf("otherwise", "management")).toMatchObject({
    MCPTT_REGISTRAR: "off",
    MCPTT_SIP_MAX_PENDING: "2000000",
    MCPTT_PARTNERS: '[{"domain":"b.test"}]',
    MCPTT_API_TOKENS: { secretKeyRef: { name: "tokens", key: "list" } },
  });
});

test("each kind of network advertises the address that leads to the pod, and keeps source addresses", () => {
  expect(podFor("trial", "media").spec).toMatchObject({ hostNetwork: true, dnsPolicy: "ClusterFirstWithHostNet" });
  expect(envOf("trial", "media")).toMatchObject({ MCPTT_MEDIA_ADVERTISE: "$(POD_IP)", MCPTT_ADVERTISE_CHECK: "on" });
  expect(envOf("otherwise", "media").MCPTT_MEDIA_ADVERTISE).toBe("$(NODE_IP)");
  const published = (service: string) =>
    containerOf("otherwise", service).ports.flatMap(({ hostPort }) => hostPort ?? []);
  expect([published("media"), published("sip-edge")]).toEqual([[20_000, 20_002, 20_004, 20_006], []]);
  expect(named(rendered.production, "Service", "sip").spec.externalTrafficPolicy).toBe("Local");
  expect(envOf("production", "sip-edge")).toMatchObject({
    MCPTT_SIP_ADVERTISE: "sip.example.org",
    MCPTT_ADVERTISE_CHECK: "off",
  });
});

test("a port is open to the services that call it, and to the nodes if one of those is on the host network", () => {
  const sources = (install: string, service: string, port = 7400) =>
    ingressTo(install, service, port).from.map(
      ({ podSelector, ipBlock }) =>
        ipBlock?.cidr ?? podSelector.matchLabels["app.kubernetes.io/component"] ?? "release",
    );
  expect(sources("production", "affiliation")).toEqual(["controlling", "management", "participating"]);
  expect(sources("production", "management")).toEqual([
    "group-mgmt-client",
    "management",
    "participating",
    "sip-edge",
    "192.0.2.0/24",
  ]);
  expect(sources("otherwise", "management")).toEqual(["group-mgmt-client", "management", "participating", "sip-edge"]);
  expect(sources("trial", "management"), "anyone, while the nodes are unknown").toEqual([]);
  expect(sources("otherwise", "media", 20_000)).toEqual(["198.51.100.0/24", "192.0.2.0/24", "release"]);
  expect(sources("trial", "controlling", 7401)).toEqual(["release"]);
});

test("production values make no Secret and no trial server, and carry the shipped rules and dashboard", () => {
  expect(rendered.production.filter(({ kind }) => ["Secret", "StatefulSet"].includes(kind))).toEqual([]);
  expect(named(rendered.production, "Deployment", "nats")).toBeUndefined();
  const shipped = (file: string) => readFileSync(`${CHART}/../monitoring/${file}`, "utf8");
  expect(named(rendered.production, "PrometheusRule", "alerts").spec).toEqual(parse(shipped("alerts.yaml")));
  expect(named(rendered.production, "ConfigMap", "dashboard").data["mcptt.json"]).toBe(shipped("dashboard.json"));
});

test("generated secrets differ between installs, and survive an upgrade that adds one", async () => {
  const [first, other] = [rendered.trial, rendered.otherwise].map((objects) => named(objects, "Secret", "generated"));
  expect(secretData(first)["grpc-token"]).toMatch(/^\w{43}$/);
  expect(Object.values(other.data).filter((value) => Object.values(first.data).includes(value))).toEqual([]);

  const { "kms-secret": _, ...earlier } = first.data;
  const upgraded = await render({}, [
    "--is-upgrade",
    ...(await apiServerWith(rendered.trial, { ...first, data: earlier })),
  ]);
  expect(named(upgraded, "Secret", "generated").data).toEqual({
    ...earlier,
    "kms-secret": expect.stringMatching(/.{43}/),
  });
});

test("the notes warn of the trial servers, and only of those", async () => {
  const notes = async (flags: string[]) =>
    (await helm(["install", "crew", CHART, "--dry-run=client", ...flags])).split("\nNOTES:\n")[1];
  expect(await notes([])).toMatch(/helm test .*trial-password.*WARNING: NATS.*WARNING: Postgres/s);
  expect(await notes(PRODUCTION)).toMatch(/get service crew-mcptt-sip.*get secret mcptt-secrets [^\n]*\s*$/s);
});

test.for([
  [{ sip: { netwrok: "pod" } }, "netwrok"],
  [{ services: { medai: {} } }, "medai"],
  [{ services: { media: { replica: 2 } } }, "replica"],
  [{ defaults: { settings: { MCPTT_REGISTRAR: false } } }, "MCPTT_REGISTRAR"],
  [{ defaults: { settings: { MCPTT_DOMAIN: "a.test" } } }, "MCPTT_DOMAIN of affiliation is set twice, or by the chart"],
  [{ defaults: { secretSettings: { MCPTT_KMS_SECRET: { name: "a", key: "b" } } } }, "MCPTT_KMS_SECRET of management"],
  [{ media: { advertise: "$(HOST_IP)" } }, "/media/advertise"],
  [{ media: { advertise: "192.0.2.1" }, services: { media: { replicas: 2 } } }, "each pod needs an address of its own"],
  [{ media: { network: "hostPorts" } }, "at most 2000 with hostPorts"],
  [{ media: { ports: { low: 20_000, high: 10_000 } } }, "a leg needs 4 ports"],
  [{ services: { media: { healthPort: 7402 } } }, "theirs must differ"],
  [{ nats: { caSecret: "ca" } }, "nats.caSecret: needs nats.existingSecret"],
  [{ defaults: { autoscaling: { enabled: true, minReplicas: 9 } } }, "minReplicas is above maxReplicas"],
  [{ defaults: { autoscaling: { enabled: true }, resources: { requests: null } } }, "needs a CPU request"],
  [{ networkPolicy: { egress: [{ to: [RADIOS] }] } }, "needs networkPolicy.nodeCidrs"],
  [{ test: { group: "sip:a@mcptt.test" } }, "give all of group, talker, listener and passwordSecret"],
] as const)("%j is refused", ([values, message]) => expect(render(values)).rejects.toThrow(message));
