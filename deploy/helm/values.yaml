# These defaults are a trial: one replica of each service, with a Postgres, a NATS and a small fleet of its own.
# values-production.yaml is an example for real use, and docs/kubernetes.md explains both.

# The SIP domain. It cannot change once a fleet is stored.
domain: mcptt.test

image:
  repository: mcptt-cluster
  # Default: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# A Secret with the keys grpc-token, admin-token and, for encrypted calls, kms-secret. Without it they are generated once.
existingSecret: ""

fleet:
  # A Secret that holds a fleet file.
  existingSecret: ""
  key: fleet.yaml
  # With "replace", each start of a management pod undoes what was changed through the admin API.
  mode: if-empty

postgres:
  # A Secret that holds the URL. Without it the trial server runs.
  existingSecret: ""
  key: url
  # A Secret that holds the server's certificate authority. With it, TLS is required and verified.
  caSecret: ""
  caKey: ca.crt
  trial:
    image: postgres:18
    port: 5432
    storage: 8Gi
    storageClassName: ""
    resources:
      requests: { cpu: 100m, memory: 256Mi }

nats:
  # As for Postgres.
  existingSecret: ""
  key: url
  caSecret: ""
  caKey: ca.crt
  trial:
    image: nats:2.14.0
    port: 4222
    resources:
      requests: { cpu: 50m, memory: 64Mi }

sip:
  # host: the node's network. hostPorts: the pod's network, with the ports published on the node.
  # pod: only the pod's network, where radios can route to it.
  network: host
  port: 5060
  # In these two, $(POD_IP), $(NODE_IP) and $(NODE_NAME) are replaced for each pod.
  bind: $(POD_IP)
  # Default: $(NODE_IP) with hostPorts, else $(POD_IP).
  advertise: ""
  # A pod does not start unless a datagram to its own advertised address reaches it.
  checkAddress: true
  tls:
    # A kubernetes.io/tls Secret. It turns SIP on TLS on, and is reloaded when it changes.
    existingSecret: ""
    port: 5061
    # Check peers' certificates against the Secret's ca.crt.
    verifyPeers: false
  loadBalancer:
    enabled: false
    annotations: {}
    className: ""
    sourceRanges: []

media:
  # As for SIP. Each pod needs an address of its own.
  network: host
  bind: $(POD_IP)
  advertise: ""
  checkAddress: true
  # A call's leg takes 4. With hostPorts, at most 2000.
  ports: { low: 10000, high: 29999 }
  # How long a pod that is leaving waits for its calls to move.
  drainSeconds: 25

# Sign-in, XCAP, the admin API and the console. It has no TLS of its own.
http:
  port: 8080
  # "::" on an IPv6 cluster.
  bind: 0.0.0.0
  ingress:
    # Setting it makes an Ingress, and sets MCPTT_PUBLIC_URL.
    host: ""
    className: ""
    tlsSecret: ""
    annotations: {}

# For every service. Each key can be set for one service under `services`, where maps are merged with these.
defaults:
  # Not used with autoscaling.
  replicas: 1
  autoscaling:
    enabled: false
    minReplicas: 2
    maxReplicas: 8
    # Of the CPU request.
    cpuPercent: 60
  # Of the disruption budget.
  maxUnavailable: 1
  resources:
    requests: { cpu: 100m, memory: 128Mi }
    limits: { memory: 1Gi }
  # Variables from docs/configuration.md. Lists and maps become JSON. Quote "on" and "off".
  settings: {}
  # The same from Secrets, as VARIABLE: { name: SECRET, key: KEY }.
  secretSettings: {}
  grpcPort: 7400
  # Probes and metrics.
  healthPort: 7401
  # In an upgrade, how long a new pod is ready before an old one goes. It must outlast the cluster's DNS cache.
  minReadySeconds: 30
  # How long a pod that is leaving serves on, while proxies and load balancers hear of it.
  preStopSeconds: 5
  # Or DoNotSchedule: what happens when replicas cannot be spread evenly over nodes and zones.
  whenUnspread: ScheduleAnyway
  nodeSelector: {}
  tolerations: []
  affinity: {}
  priorityClassName: ""
  podAnnotations: {}
  podLabels: {}

services:
  # This and media may share a node's network, so their ports differ.
  sip-edge:
    grpcPort: 7402
    healthPort: 7403
  participating: {}
  controlling: {}
  affiliation: {}
  group-mgmt-client: {}
  media:
    grpcPort: 7404
    healthPort: 7405
    # It announces its own drain.
    preStopSeconds: 0
  management:
    resources:
      limits: { memory: 2Gi }

networkPolicy:
  enabled: true
  # The nodes' addresses, from which pods on the host network connect. Without them, the ports that those pods use are
  # open to any source, and only their tokens guard them.
  nodeCidrs: []
  # Lists of NetworkPolicyPeer: who may reach SIP and media, and HTTP. Empty is anyone.
  radios: []
  http: []
  # Who may reach the health ports, beside the release itself. Empty is nobody.
  monitoring: []
  # NetworkPolicyEgressRules. With any, only these, DNS and the release itself can be reached.
  egress: []

monitoring:
  # These two need the Prometheus operator.
  podMonitor: false
  rules: false
  # A ConfigMap for Grafana's sidecar.
  dashboard: false
  labels: {}

# With these, `helm test` makes a call. The trial needs none.
test:
  # A prearranged group that is kept for this, and two of its members, by their public identities.
  group: ""
  talker: ""
  listener: ""
  # A Secret with the password of both under the key "password".
  passwordSecret: ""
