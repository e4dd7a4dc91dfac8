{{/* Values that are each well-formed, but cannot work together. */}}
{{- define "mcptt.check" -}}
{{- $services := include "mcptt.services" . | fromYaml }}
{{- $media := $services.media }}
{{- $edge := get $services "sip-edge" }}
{{- $ports := add1 (sub .Values.media.ports.high .Values.media.ports.low) }}
{{- if lt $ports 4 }}
  {{- fail "media.ports: a leg needs 4 ports between low and high" }}
{{- end }}
{{- if and (eq $media.network "hostPorts") (gt $ports 2000) }}
  {{- fail "media.ports: at most 2000 with hostPorts, since each is listed in the pod; use media.network=host for more" }}
{{- end }}
{{- if and (not (contains "$(" (include "mcptt.advertised" (list . $media)))) (or $media.autoscaling.enabled (gt (int $media.replicas) 1) (eq $media.network "pod")) }}
  {{- fail "media.advertise: each pod needs an address of its own, so use $(POD_IP), $(NODE_IP) or $(NODE_NAME) in it" }}
{{- end }}
{{- $onHost := list $media.grpcPort $media.healthPort $edge.grpcPort $edge.healthPort }}
{{- if and (eq $media.network "host") (eq $edge.network "host") (ne (len (uniq $onHost)) 4) }}
  {{- fail "grpcPort and healthPort: sip-edge and media may share a node's network, so theirs must differ" }}
{{- end }}
{{- range $store := list "postgres" "nats" }}
  {{- if and (get $.Values $store).caSecret (not (get $.Values $store).existingSecret) }}
    {{- fail (printf "%s.caSecret: needs %s.existingSecret, since the trial server has no TLS" $store $store) }}
  {{- end }}
{{- end }}
{{- range $services }}
  {{- if and .autoscaling.enabled (gt (int .autoscaling.minReplicas) (int .autoscaling.maxReplicas)) }}
    {{- fail (printf "autoscaling of %s: minReplicas is above maxReplicas" .name) }}
  {{- end }}
  {{- if and .autoscaling.enabled (not (dig "resources" "requests" "cpu" "" .)) }}
    {{- fail (printf "autoscaling of %s: needs a CPU request" .name) }}
  {{- end }}
{{- end }}
{{- if not (has (values .Values.test | compact | len) (list 0 4)) }}
  {{- fail "test: give all of group, talker, listener and passwordSecret, or none" }}
{{- end }}
{{- end -}}
