import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CLI } from "../support/cluster.ts";
import { launch, runNats, startPostgres } from "../support/servers.ts";
import { named, podOf, secretData, selects } from "./helm.ts";

const FAKE_NAMES = new URL("../support/fake-names.mjs", import.meta.url).href;
const PROBE_PERIOD = 200;

type Secrets = Record<string, Record<string, string>>;

/** Kubernetes replaces $(NAME) with a variable that is defined above it. */
const expand = (text: string, env: Record<string, string>) =>
  text.replace(/\$\((\w+)\)/g, (whole, name) => env[name] ?? whole);

function secretValue(secrets: Secrets, { name, key, optional = false }) {
  if (secrets[name]?.[key] === undefined && !optional) throw new Error(`The Secret ${name} has no key ${key}`);
  return secrets[name]?.[key];
}

/** A container's environment and arguments. Its volume is written to `folder`, which replaces the mount path. */
function prepare({ containers: [container], volumes = [] }, fields, secrets: Secrets, folder: string) {
  const volume = volumes.find(({ projected }) => projected);
  const mount = container.volumeMounts?.find(({ name }) => name === volume?.name)?.mountPath;
  mkdirSync(folder, { recursive: true });
  for (const { secret } of volume?.projected.sources ?? []) {
    for (const { key, path } of secret.items)
      writeFileSync(join(folder, path), secretValue(secrets, { ...secret, key }));
  }
  const env: Record<string, string> = {};
  const resolve = (text: string) => expand(mount ? text.replace(`${mount}/`, `${folder}/`) : text, env);
  for (const { name, value, valueFrom: { fieldRef, secretKeyRef } = {} } of container.env ?? []) {
    env[name] = fieldRef
      ? fields[fieldRef.fieldPath]
      : secretKeyRef
        ? secretValue(secrets, secretKeyRef)
        : resolve(value);
  }
  return { env, args: [...(container.command?.slice(1) ?? []), ...container.args].map(resolve) };
}

/**
 * Runs the pods of rendered manifests as processes. Each is on a node of its own at a loopback address, and a Service's
 * name resolves to the pods that it selects. `otherNames` gives the rest of DNS, from the pods.
 */
export function kubelet(objects, existing: Secrets = {}, otherNames = (_pods) => ({})) {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-pods-"));
  const generated = objects.filter(({ kind }) => kind === "Secret").map((one) => [one.metadata.name, secretData(one)]);
  const secrets: Secrets = { ...Object.fromEntries(generated), ...existing };
  const namesFile = join(folder, "names.json");
  const pods = new Set();
  const crashes: string[] = [];

  function publishNames() {
    const addresses = ({ selector }) => [...pods].filter((pod) => selects(selector, pod)).map(({ ip }) => ip);
    const services = objects
      .filter(({ kind }) => kind === "Service")
      .map((one) => [one.metadata.name, addresses(one.spec)]);
    writeFileSync(`${namesFile}.new`, JSON.stringify({ ...Object.fromEntries(services), ...otherNames([...pods]) }));
    renameSync(`${namesFile}.new`, namesFile);
  }

  /** What each image's entry point does. */
  function run({ image, command }, { env, args }, ip: string) {
    if (image.startsWith("nats:")) return runNats(args);
    const { POSTGRES_USER: user, POSTGRES_PASSWORD: password, POSTGRES_DB: database, PGPORT: port } = env;
    if (image.startsWith("postgres:")) return startPostgres({ host: ip, port, user, password, database, args });
    const resolver = { NODE_OPTIONS: `--import ${FAKE_NAMES}`, FAKE_NAMES_FILE: namesFile };
    return launch(process.execPath, command?.[0] === "node" ? args : [CLI, ...args], { env: { ...env, ...resolver } });
  }

  async function start(component: string, ip: string) {
    const workload = ["Deployment", "StatefulSet", "Pod"].map((kind) => named(objects, kind, component)).find(Boolean);
    const { metadata, spec } = podOf(workload);
    const [container] = spec.containers;
    const node = `node-${ip.replaceAll(".", "-")}`;
    const fields = {
      "metadata.name": `${component}-${node}`,
      "status.podIP": ip,
      "status.hostIP": ip,
      "spec.nodeName": node,
    };
    const prepared = prepare(spec, fields, secrets, join(folder, node));
    let deleted = false;
    const pod = {
      component,
      metadata,
      ip,
      node,
      port: (name: string) => container.ports.find((port) => port.name === name).containerPort,
      passes(probe: string) {
        const { path, port } = container[probe].httpGet;
        return fetch(`http://${ip}:${pod.port(port)}${path}`).then(
          ({ ok }) => ok,
          () => false,
        );
      },
      /** As Kubernetes deletes a pod, but for the preStop sleep. */
      async delete(signal: NodeJS.Signals = "SIGTERM") {
        deleted = true;
        const result = await (await starting).stop(signal);
        pods.delete(pod);
        publishNames();
        return result;
      },
    };
    pods.add(pod);
    publishNames();
    let starting: ReturnType<typeof run>;
    const launchUntilReady = async (restarts: number) => {
      starting = run(container, prepared, ip);
      const { until, exited } = await starting;
      const isReady = () => sleep(PROBE_PERIOD).then(() => pod.passes("readinessProbe"));
      try {
        if (container.readinessProbe?.httpGet) await until(`${component} is ready`, isReady);
        return { exited };
      } catch (error) {
        // On a starved machine a start can fail on a timeout, and Kubernetes would try again.
        if (deleted || restarts === 0 || !/"fatal".*timeout/i.test(error.message)) throw error;
        return launchUntilReady(restarts - 1);
      }
    };
    const { exited } = await launchUntilReady(2);
    if (workload.kind !== "Pod") exited.then(({ output }) => deleted || crashes.push(`${component}: ${output}`));
    return { exited };
  }

  return {
    secrets,
    /** The output of each pod that ended by itself after it was ready. None is started again. */
    crashes,
    start,
    pod: (component: string) => [...pods].find((pod) => pod.component === component),
    async stop() {
      // The stores go last, or each service would wait for them as it stops.
      const services = [...pods].filter(({ component }) => !["postgres", "nats"].includes(component));
      for (const some of [services, pods]) await Promise.allSettled([...some].map((pod) => pod.delete("SIGINT")));
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
