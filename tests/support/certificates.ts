import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A certificate authority in a temporary folder. */
export function authority(openssl: string) {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-ca-"));
  function make(name: string, ...more: string[]) {
    const [certFile, keyFile] = [join(folder, `${name}.pem`), join(folder, `${name}.key`)];
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2".split(" ");
    execFileSync(openssl, [...request, "-subj", `/CN=${name}`, "-out", certFile, "-keyout", keyFile, ...more], {
      stdio: "pipe",
    });
    return { certFile, keyFile, cert: readFileSync(certFile, "utf8"), key: readFileSync(keyFile, "utf8") };
  }
  const root = make("root");
  return {
    ca: root.cert,
    caFile: root.certFile,
    issue: (name: string, altNames: string) =>
      make(name, "-CA", root.certFile, "-CAkey", root.keyFile, "-addext", `subjectAltName=${altNames}`),
    selfSigned: (name: string, altNames: string) => make(name, "-addext", `subjectAltName=${altNames}`),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
