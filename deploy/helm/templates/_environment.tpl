{{/* Each template here takes (list $ SERVICE), where SERVICE is an entry of "mcptt.services". */}}

{{- define "mcptt.advertised" -}}
{{- $wire := get (first .).Values (last .).wire -}}
{{- $wire.advertise | default (ternary "$(NODE_IP)" "$(POD_IP)" (eq $wire.network "hostPorts")) -}}
{{- end -}}

{{/*
The chart's own settings, as YAML. A setting is text, or {name, key} for a Secret's value, or {name, key, file} for the
path of a file that holds it. A service is given only the secrets that it needs.
*/}}
{{- define "mcptt.ownSettings" -}}
{{- $ := first . }}
{{- $service := last . }}
{{- $name := include "mcptt.name" $ }}
{{- $generated := include "mcptt.generatedSecret" $ }}
{{- $secret := $.Values.existingSecret | default $generated | quote }}
MCPTT_DOMAIN: {{ $.Values.domain | quote }}
MCPTT_REPLICA: $(POD_NAME)
MCPTT_HEALTH_LISTEN: "[$(POD_IP)]:{{ $service.healthPort }}"
MCPTT_GRPC_TOKEN: { name: {{ $secret }}, key: grpc-token }
MCPTT_GRPC_LISTEN: "[$(POD_IP)]:{{ $service.grpcPort }}"
{{- range include "mcptt.services" $ | fromYaml }}
{{- if has .name $service.asks }}
{{ .foundBy }}: {{ $name }}-{{ .name }}:{{ .grpcPort }}
{{- end }}
{{- end }}

{{- range $store := $service.stores }}
{{- $variable := get (dict "postgres" "DATABASE" "nats" "NATS") $store }}
{{- with get $.Values $store }}
{{- if .existingSecret }}
{{ $variable }}_URL: { name: {{ .existingSecret | quote }}, key: {{ .key | quote }} }
{{- else }}
{{ $variable }}_URL: { name: {{ $generated }}, key: {{ $store }}-url }
{{- end }}
{{- if .caSecret }}
MCPTT_{{ $variable }}_CA: { name: {{ .caSecret | quote }}, key: {{ .caKey | quote }}, file: {{ $store }}-ca.crt }
{{- end }}
{{- end }}
{{- end }}

{{- if eq $service.name "sip-edge" }}
{{- with $.Values.sip }}
{{- $advertised := include "mcptt.advertised" (list $ $service) }}
MCPTT_SIP_LISTEN: "[{{ .bind }}]:{{ .port }}"
MCPTT_SIP_ADVERTISE: {{ $advertised | quote }}
{{- /* An address that all the edges share may lead to another. */}}
MCPTT_ADVERTISE_CHECK: {{ ternary "on" "off" (and .checkAddress (contains "$(" $advertised)) | quote }}
{{- if .tls.existingSecret }}
MCPTT_SIP_TLS_LISTEN: "[{{ .bind }}]:{{ .tls.port }}"
MCPTT_SIP_TLS_CERT: { name: {{ .tls.existingSecret | quote }}, key: tls.crt, file: sip.crt }
MCPTT_SIP_TLS_KEY: { name: {{ .tls.existingSecret | quote }}, key: tls.key, file: sip.key }
{{- if .tls.verifyPeers }}
MCPTT_SIP_TLS_CA: { name: {{ .tls.existingSecret | quote }}, key: ca.crt, file: sip-ca.crt }
{{- end }}
{{- end }}
{{- end }}

{{- else if eq $service.name "media" }}
{{- with $.Values.media }}
MCPTT_MEDIA_BIND: {{ .bind | quote }}
MCPTT_MEDIA_ADVERTISE: {{ include "mcptt.advertised" (list $ $service) | quote }}
MCPTT_ADVERTISE_CHECK: {{ ternary "on" "off" .checkAddress | quote }}
MCPTT_MEDIA_PORTS: {{ .ports.low }}-{{ .ports.high }}
MCPTT_MEDIA_DRAIN_MS: {{ mul .drainSeconds 1000 | quote }}
{{- end }}

{{- else if eq $service.name "management" }}
MCPTT_HTTP_LISTEN: "[{{ $.Values.http.bind }}]:{{ $.Values.http.port }}"
{{- with $.Values.http.ingress.host }}
MCPTT_PUBLIC_URL: https://{{ . }}
{{- end }}
MCPTT_ADMIN_TOKEN: { name: {{ $secret }}, key: admin-token }
MCPTT_KMS_SECRET: { name: {{ $secret }}, key: kms-secret, optional: true }
MCPTT_PROVISION_MODE: {{ $.Values.fleet.mode }}
{{- if $.Values.fleet.existingSecret }}
MCPTT_PROVISION: { name: {{ $.Values.fleet.existingSecret | quote }}, key: {{ $.Values.fleet.key | quote }}, file: fleet.yaml }
{{- else if include "mcptt.trialFleet" $ }}
MCPTT_PROVISION: { name: {{ $generated }}, key: fleet.yaml, file: fleet.yaml }
{{- end }}
{{- end }}
{{- end -}}

{{- define "mcptt.environment" -}}
{{- $service := last . }}
{{- $settings := include "mcptt.ownSettings" . | fromYaml }}
{{- range $variable := concat (keys $service.settings) (keys $service.secretSettings) }}
  {{- if hasKey $settings $variable }}
    {{- fail (printf "%s of %s is set twice, or by the chart: see values.yaml for its value" $variable $service.name) }}
  {{- end }}
  {{- $value := get $service.settings $variable }}
  {{- $_ := set $settings $variable (get $service.secretSettings $variable | default (ternary $value (toJson $value) (kindIs "string" $value))) }}
{{- end -}}
- { name: POD_NAME, valueFrom: { fieldRef: { fieldPath: metadata.name } } }
- { name: POD_IP, valueFrom: { fieldRef: { fieldPath: status.podIP } } }
- { name: NODE_IP, valueFrom: { fieldRef: { fieldPath: status.hostIP } } }
- { name: NODE_NAME, valueFrom: { fieldRef: { fieldPath: spec.nodeName } } }
{{- range $variable, $value := $settings }}
- name: {{ $variable }}
  {{- if kindIs "string" $value }}
  value: {{ $value | quote }}
  {{- else if $value.file }}
  value: /etc/mcptt/{{ $value.file }}
  {{- else }}
  valueFrom: { secretKeyRef: {{ toJson $value }} }
  {{- end }}
{{- end }}
{{- end -}}

{{/* The sources of the volume at /etc/mcptt; empty if the service reads no file. */}}
{{- define "mcptt.files" -}}
{{- range include "mcptt.ownSettings" . | fromYaml }}
{{- if and (kindIs "map" .) .file }}
- secret: { name: {{ .name | quote }}, items: [{ key: {{ .key | quote }}, path: {{ .file }} }] }
{{- end }}
{{- end }}
{{- end -}}
