{{/* Short enough for the longest suffix. */}}
{{- define "mcptt.name" -}}
{{- ternary .Release.Name (printf "%s-mcptt" .Release.Name) (contains "mcptt" .Release.Name) | trunc 43 | trimSuffix "-" -}}
{{- end -}}

{{- define "mcptt.releaseLabels" -}}
app.kubernetes.io/name: mcptt
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{/* These three take (list $ COMPONENT). */}}
{{- define "mcptt.selector" -}}
{{ include "mcptt.releaseLabels" (first .) }}
app.kubernetes.io/component: {{ last . }}
{{- end -}}

{{- define "mcptt.labels" -}}
{{ include "mcptt.selector" . }}
app.kubernetes.io/version: {{ (first .).Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ (first .).Release.Service }}
{{- end -}}

{{- define "mcptt.metadata" -}}
name: {{ include "mcptt.name" (first .) }}-{{ last . }}
namespace: {{ (first .).Release.Namespace | quote }}
labels:
  {{- include "mcptt.labels" . | nindent 2 }}
{{- end -}}

{{/* YAML: for each service its entry of services.yaml and its values, with `name` and `network`. */}}
{{- define "mcptt.services" -}}
{{- $all := .Files.Get "services.yaml" | fromYaml -}}
{{- range $name, $service := $all -}}
  {{- $_ := mergeOverwrite $service (deepCopy $.Values.defaults) (get $.Values.services $name | default dict) -}}
  {{- $_ := set $service "name" $name -}}
  {{- $_ := set $service "network" "pod" -}}
  {{- with $service.wire }}{{ $_ := set $service "network" (get $.Values .).network }}{{ end -}}
{{- end -}}
{{- toYaml $all -}}
{{- end -}}

{{- define "mcptt.image" -}}
image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
{{- end -}}

{{/* What every pod has. Takes (list $ UID). */}}
{{- define "mcptt.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
{{- with (first .).Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
securityContext:
  runAsNonRoot: true
  runAsUser: {{ last . }}
  runAsGroup: {{ last . }}
  fsGroup: {{ last . }}
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: { type: RuntimeDefault }
{{- end -}}

{{- define "mcptt.confined" -}}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }
{{- end -}}

{{- define "mcptt.generatedSecret" -}}
{{ include "mcptt.name" . }}-generated
{{- end -}}

{{/* Not empty when the trial fleet is loaded, which it never is into somebody's own database. */}}
{{- define "mcptt.trialFleet" -}}
{{- if not (or .Values.postgres.existingSecret .Values.fleet.existingSecret) }}true{{ end -}}
{{- end -}}

{{/* The edge's ports, as a YAML list. */}}
{{- define "mcptt.sipPorts" -}}
- { name: sip-udp, protocol: UDP, port: {{ .Values.sip.port }} }
- { name: sip-tcp, protocol: TCP, port: {{ .Values.sip.port }} }
{{- if .Values.sip.tls.existingSecret }}
- { name: sip-tls, protocol: TCP, port: {{ .Values.sip.tls.port }} }
{{- end }}
{{- end -}}
