# An example, with made-up names and addresses: a copy of it must be fitted to your cluster. docs/kubernetes.md lists
# the Secrets that it needs, and docs/operations.md says how to size it.
domain: mcptt.example.org

image:
  repository: registry.example.org/mcptt-cluster

existingSecret: mcptt-secrets
fleet:
  existingSecret: mcptt-fleet
postgres:
  existingSecret: mcptt-postgres
  caSecret: mcptt-postgres
nats:
  existingSecret: mcptt-nats
  caSecret: mcptt-nats

sip:
  tls:
    existingSecret: mcptt-sip-tls
  loadBalancer:
    enabled: true
  # The load balancer's name.
  advertise: sip.example.org
media:
  # For nodes behind one-to-one NAT: a name for each node's public address.
  advertise: $(NODE_NAME).nodes.example.org
http:
  ingress:
    host: mcptt.example.org
    tlsSecret: mcptt-http-tls

defaults:
  autoscaling:
    enabled: true
  # A service does its work on one thread: add replicas, not cores. A CPU limit would stall speech.
  resources:
    requests: { cpu: 1, memory: 512Mi }

services:
  sip-edge:
    # TCP and TLS connections end with their edge, so scale it by hand.
    autoscaling: { enabled: false }
    replicas: 3
    preStopSeconds: 20
    nodeSelector: &radioNodes
      example.org/radio-network: "true"
  media:
    # A pod needs a node to itself, and a rolling upgrade takes one away.
    autoscaling: { minReplicas: 3, maxReplicas: 6, cpuPercent: 40 }
    nodeSelector: *radioNodes
  group-mgmt-client:
    resources:
      requests: { cpu: 250m }
  management:
    settings:
      # Where the ingress controller connects from.
      MCPTT_HTTP_PROXIES: 198.51.100.0/24
    resources:
      requests: { cpu: 500m }

networkPolicy:
  nodeCidrs: [192.0.2.0/24]
  http:
    - namespaceSelector:
        matchLabels: { kubernetes.io/metadata.name: ingress }
  monitoring:
    - namespaceSelector:
        matchLabels: { kubernetes.io/metadata.name: monitoring }

monitoring:
  podMonitor: true
  rules: true
  dashboard: true

test:
  group: sip:workshop@mcptt.example.org
  talker: sip:check-1@mcptt.example.org
  listener: sip:check-2@mcptt.example.org
  passwordSecret: mcptt-radio-check
