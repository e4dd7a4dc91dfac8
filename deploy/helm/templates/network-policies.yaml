{{- define "mcptt.releasePeer" -}}
{{ dict "podSelector" (dict "matchLabels" (include "mcptt.releaseLabels" . | fromYaml)) | toJson }}
{{- end -}}

{{- define "mcptt.nodePeers" -}}
{{- range .Values.networkPolicy.nodeCidrs }}
- ipBlock: { cidr: {{ . | quote }} }
{{- end }}
{{- end -}}

{{/* Takes (list $ COMPONENT): the services that connect to it, as JSON. An empty list is anyone. */}}
{{- define "mcptt.callers" -}}
{{- $ := first . }}
{{- $target := last . }}
{{- $peers := list }}
{{- $fromNodes := false }}
{{- range include "mcptt.services" $ | fromYaml }}
  {{- if has $target (concat .asks .stores) }}
    {{- $peers = append $peers (dict "podSelector" (dict "matchLabels" (include "mcptt.selector" (list $ .name) | fromYaml))) }}
    {{- $fromNodes = or $fromNodes (eq .network "host") }}
  {{- end }}
{{- end }}
{{- if not $fromNodes }}{{ toJson $peers }}
{{- else if $.Values.networkPolicy.nodeCidrs }}{{ concat $peers (include "mcptt.nodePeers" $ | fromYamlArray) | toJson }}
{{- else }}[]
{{- end }}
{{- end -}}

{{/* Takes (list $ PEERS): those and the release's own pods, as JSON; or anyone, if there are none. */}}
{{- define "mcptt.outsiders" -}}
{{- with last . }}{{ append . (include "mcptt.releasePeer" (first $) | fromJson) | toJson }}{{ else }}[]{{ end -}}
{{- end -}}

{{/* Takes (list $ COMPONENT): a policy, up to its ingress rules. */}}
{{- define "mcptt.policy" -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "mcptt.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "mcptt.selector" . | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
{{- end -}}

{{- $policy := .Values.networkPolicy }}
{{- if $policy.enabled }}
{{- $release := include "mcptt.releasePeer" . | fromJson }}
{{- $nodes := include "mcptt.nodePeers" . | fromYamlArray }}
{{- range $name, $service := include "mcptt.services" . | fromYaml }}
---
{{ include "mcptt.policy" (list $ $name) }}
    - ports: [{ port: {{ .healthPort }} }]
      from: {{ append $policy.monitoring $release | toJson }}
    - ports: [{ port: {{ .grpcPort }} }]
      from: {{ include "mcptt.callers" (list $ $name) }}
    {{- if eq $name "management" }}
    - ports: [{ port: {{ $.Values.http.port }} }]
      from: {{ include "mcptt.outsiders" (list $ $policy.http) }}
    {{- else if .wire }}
    {{- /* The address check, and media's relay to another pod, may come by way of the node. */}}
    - from: {{ include "mcptt.outsiders" (list $ (and $policy.radios (concat $policy.radios $nodes))) }}
      ports:
        {{- if eq $name "media" }}
        - { protocol: UDP, port: {{ $.Values.media.ports.low }}, endPort: {{ $.Values.media.ports.high }} }
        {{- else }}
        {{- range include "mcptt.sipPorts" $ | fromYamlArray }}
        - {{ omit . "name" | toJson }}
        {{- end }}
        {{- end }}
    {{- end }}
{{- end }}

{{- range $store := list "postgres" "nats" }}
{{- if not (get $.Values $store).existingSecret }}
---
{{ include "mcptt.policy" (list $ $store) }}
    - ports: [{ port: {{ (get $.Values $store).trial.port }} }]
      from: {{ include "mcptt.callers" (list $ $store) }}
{{- end }}
{{- end }}

{{- with $policy.egress }}
{{- if and (not $nodes) (or (ne $.Values.sip.network "pod") (ne $.Values.media.network "pod")) }}
  {{- fail "networkPolicy.egress: needs networkPolicy.nodeCidrs, since SIP or media is reached at the nodes' addresses" }}
{{- end }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "mcptt.metadata" (list $ "egress") | nindent 2 }}
spec:
  podSelector: {{ toJson $release.podSelector }}
  policyTypes: [Egress]
  egress:
    - ports: [{ protocol: UDP, port: 53 }, { protocol: TCP, port: 53 }]
    - to: {{ append $nodes $release | toJson }}
    {{- toYaml . | nindent 4 }}
{{- end }}
{{- end }}
