# One machine, one replica of each service. docs/installing.md lists the variables.
# The services use the host's network, which keeps radios' source addresses and needs no proxy for each media port.
# Only SIP, media and HTTP listen on ADDRESS.
x-service: &service
  image: mcptt-cluster:0.1.0
  network_mode: host
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  depends_on: [postgres, nats]
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - "fetch('http://' + process.env.MCPTT_HEALTH_LISTEN + '/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"
    interval: 10s

x-settings: &settings
  DATABASE_URL: postgres://mcptt:${POSTGRES_PASSWORD:?set it in .env}@127.0.0.1:9432/mcptt
  NATS_URL: nats://${NATS_TOKEN:?set it in .env}@127.0.0.1:9422
  MCPTT_DOMAIN: ${DOMAIN:-mcptt.test}
  MCPTT_GRPC_TOKEN: ${GRPC_TOKEN:?set it in .env}
  MCPTT_MANAGEMENT_ADDRESSES: 127.0.0.1:9410
  MCPTT_DIRECTORY_ADDRESSES: 127.0.0.1:9411
  MCPTT_MEDIA_ADDRESSES: 127.0.0.1:9412
  MCPTT_AFFILIATION_ADDRESSES: 127.0.0.1:9413
  MCPTT_CONTROLLING_ADDRESSES: 127.0.0.1:9414
  MCPTT_PARTICIPATING_ADDRESSES: 127.0.0.1:9415
  MCPTT_EDGE_ADDRESSES: 127.0.0.1:9416
  OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: mcptt
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    ports: ["127.0.0.1:9432:5432"]
    volumes: ["postgres:/var/lib/postgresql"]

  nats:
    image: nats:2.14.0
    network_mode: host
    restart: unless-stopped
    command: [--config, /etc/mcptt/nats.conf]
    environment:
      # NATS parses these, and without quotes would take them for numbers.
      NATS_LISTEN: '"127.0.0.1:9422"'
      NATS_TOKEN: '"${NATS_TOKEN:?set it in .env}"'
    volumes: ["./nats.conf:/etc/mcptt/nats.conf:ro"]

  management:
    <<: *service
    command: [serve, management]
    environment:
      <<: *settings
      MCPTT_HEALTH_LISTEN: 127.0.0.1:9400
      MCPTT_GRPC_LISTEN: 127.0.0.1:9410
      MCPTT_HTTP_LISTEN: ${ADDRESS:-127.0.0.1}:8080
      MCPTT_PUBLIC_URL: http://${ADDRESS:-127.0.0.1}:8080
      MCPTT_ADMIN_TOKEN: ${ADMIN_TOKEN:?set it in .env}
      MCPTT_KMS_SECRET: ${KMS_SECRET:?set it in .env}
      MCPTT_PROVISION: /etc/mcptt/fleet.yaml
      # A restart must not undo what has been changed through the API since.
      MCPTT_PROVISION_MODE: if-empty
    volumes: ["${FLEET_FILE:?set it in .env}:/etc/mcptt/fleet.yaml:ro"]

  group-mgmt-client:
    <<: *service
    command: [serve, group-mgmt-client]
    environment:
      <<: *settings
      MCPTT_HEALTH_LISTEN: 127.0.0.1:9401
      MCPTT_GRPC_LISTEN: 127.0.0.1:9411

  media:
    <<: *service
    command: [serve, media]
    environment:
      <<: *settings
      MCPTT_HEALTH_LISTEN: 127.0.0.1:9402
      MCPTT_GRPC_LISTEN: 127.0.0.1:9412
      MCPTT_MEDIA_BIND: ${ADDRESS:-127.0.0.1}
      MCPTT_MEDIA_ADVERTISE: ${PUBLIC_ADDRESS:-}
      MCPTT_MEDIA_PORTS: ${MEDIA_PORTS:-10000-29999}
    # Two sockets for each leg.
    ulimits: { nofile: 65536 }
    stop_grace_period: 30s

  affiliation:
    <<: *service
    command: [serve, affiliation]
    environment:
      <<: *settings
      MCPTT_HEALTH_LISTEN: 127.0.0.1:9403
      MCPTT_GRPC_LISTEN: 127.0.0.1:9413

  controlling:
    <<: *service
    command: [serve, controlling]
    environment:
      <<: *settings
      MCPTT_HEALTH_LISTEN: 127.0.0.1:9404
      MCPTT_GRPC_LISTEN: 127.0.0.1:9414

  participating:
    <<: *service
    command: [serve, participating]
    environment:
      <<: *settings
      MCPTT_HEALTH_LISTEN: 127.0.0.1:9405
      MCPTT_GRPC_LISTEN: 127.0.0.1:9415

  sip-edge:
    <<: *service
    command: [serve, sip-edge]
    environment:
      <<: *settings
      MCPTT_HEALTH_LISTEN: 127.0.0.1:9406
      MCPTT_GRPC_LISTEN: 127.0.0.1:9416
      MCPTT_SIP_LISTEN: ${ADDRESS:-127.0.0.1}:5060
      MCPTT_SIP_ADVERTISE: ${PUBLIC_ADDRESS:-}
    ulimits: { nofile: 65536 }

volumes:
  postgres:
