{{ include "mcptt.testPod" (list . "test-ready") }}
      command:
        - node
        - --input-type=module
        - --eval
        - |
          import { lookup } from "node:dns/promises";
          for (const target of process.argv.slice(1)) {
            const [name, port] = target.split(":");
            const pods = await lookup(name, { all: true }).catch(() => []);
            const isReady = ({ address, family }) =>
              fetch(`http://${family === 6 ? `[${address}]` : address}:${port}/readyz`, { signal: AbortSignal.timeout(10000) })
                .then(({ ok }) => ok, () => false);
            const ready = (await Promise.all(pods.map(isReady))).filter(Boolean).length;
            console.log(`${name}: ${ready} of ${pods.length} ready`);
            if (ready === 0) process.exitCode = 1;
          }
      args:
        {{- range include "mcptt.services" . | fromYaml }}
        - {{ include "mcptt.name" $ }}-{{ .name }}:{{ .healthPort }}
        {{- end }}
