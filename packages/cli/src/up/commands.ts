import { once } from "node:events";
import { isIP } from "node:net";
import { parseUri } from "@mcptt/sip";
import { Argument, type Command, InvalidArgumentError } from "commander";
import { LOOPBACK } from "./addresses.ts";
import type { Cluster, ClusterOptions } from "./cluster.ts";
import { StartupError } from "./errors.ts";
import { entryPoint, SERVICES, type ServiceName } from "./services.ts";

const MAX_REPLICAS = 8;

function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

const unbracketed = (text: string): string => text.replace(/^\[(.*)\]$/, "$1");

function ipAddress(text: string): string {
  const address = text === "localhost" ? LOOPBACK : unbracketed(text);
  if (isIP(address)) return address;
  throw new InvalidArgumentError("Give an IPv4 or IPv6 address.");
}

function host(text: string): string {
  if (isIP(unbracketed(text)) || /^[a-z\d][a-z\d.-]*$/i.test(text)) return unbracketed(text);
  throw new InvalidArgumentError("Give an IP address or a host name, without a port.");
}

function sipUri(text: string): string {
  try {
    if (parseUri(text).scheme !== "tel") return text;
  } catch {}
  throw new InvalidArgumentError("Give a SIP URI such as sip:HOST:PORT.");
}

function greeting({ sip, tls, http, domain, dataDir, adminToken, demo }: Cluster): string {
  const cli = process.env.npm_lifecycle_script?.includes("scripts/mcptt.mjs") ? "npm run mcptt --" : "mcptt";
  const quoted = (word: string): string => (word.includes("[") ? `'${word}'` : word);
  return [
    `ready sip=${sip} http=${http} domain=${domain}${tls ? ` tls=${tls}` : ""}`,
    `  console:       ${http}/`,
    `  data and logs: ${dataDir}`,
    `  admin token:   ${process.env.MCPTT_ADMIN_TOKEN ? "from MCPTT_ADMIN_TOKEN" : adminToken}`,
    ...(demo
      ? ["", "The demo fleet is loaded. Make a call:", `  ${cli} demo --sip ${quoted(sip)} --http ${quoted(http)}`]
      : []),
  ].join("\n");
}

async function up(options: ClusterOptions): Promise<void> {
  const interrupt = new AbortController();
  const interrupted = once(interrupt.signal, "abort");
  // These stay installed: npm passes a Ctrl-C on, so it arrives twice.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => interrupt.abort());
  // A closed terminal or pipe must not end the cluster in disorder.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  const { startCluster } = await import("./cluster.ts");
  try {
    const cluster = await startCluster({ ...options, report: console.error, signal: interrupt.signal });
    console.log(greeting(cluster));
    await interrupted;
    await cluster.stop();
    console.log("stopped");
  } catch (error) {
    if (interrupt.signal.aborted) return;
    if (!(error instanceof StartupError)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}

export function addClusterCommands(program: Command): void {
  const port = wholeNumber(0, 65_535);
  program
    .command("up")
    .description("run Postgres, NATS and every service on this machine")
    .option("--data-dir <dir>", "where the database, secrets and logs are kept", ".data")
    .option("--provision <file>", "the fleet file (default: the data dir's fleet, else a demo fleet)")
    .option("--sip-port <n>", "the SIP port, UDP and TCP; 0 picks a free one", port, 5060)
    .option("--http-port <n>", "the HTTP port; 0 picks a free one", port, 8080)
    .option("--replicas <n>", "processes for each service", wholeNumber(1, MAX_REPLICAS), 1)
    .option(
      "--trust <address>",
      "believe the identities that this peer asserts (repeatable)",
      (address: string, earlier: string[] = []) => [...earlier, address],
    )
    .option(
      "--trust-name <name>",
      "the same for a peer whose client certificate has this name (repeatable)",
      (name: string, earlier: string[] = []) => [...earlier, host(name)],
    )
    .option("--tls-cert <file>", "serve SIP on TLS too, with this PEM certificate chain")
    .option("--tls-key <file>", "its private key")
    .option("--tls-ca <file>", "the authorities that peers' certificates are checked against")
    .option("--tls-port <n>", "the TLS port; 0 picks a free one (default: 5061)", port)
    .option("--no-registrar", "leave registration to the IMS core that --trust names")
    .option("--outbound-proxy <uri>", "send new requests for other systems through this proxy", sipUri)
    .option("--bind <address>", "the address for SIP, media and HTTP", ipAddress, LOOPBACK)
    .option("--advertise <host>", "the address that radios are told to use (default: the bound one)", host)
    .action(up);

  program
    .command("serve")
    .description("run one service, set up by environment variables")
    .addArgument(new Argument("<service>").choices(SERVICES))
    .action((service: ServiceName) => import(entryPoint(service).href));
}
