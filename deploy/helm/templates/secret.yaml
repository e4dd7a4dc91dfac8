{{- if not (and .Values.existingSecret .Values.postgres.existingSecret .Values.nats.existingSecret) }}
{{- $name := include "mcptt.name" . }}
{{- $stored := lookup "v1" "Secret" .Release.Namespace (include "mcptt.generatedSecret" .) | dig "data" dict }}
{{- $secrets := dict }}
{{- range list "grpc-token" "admin-token" "kms-secret" "postgres-password" "nats-token" "trial-password" }}
  {{- $_ := set $secrets . (get $stored . | b64dec | default (randAlphaNum 43)) }}
{{- end }}
{{- $data := deepCopy $secrets }}
{{- $_ := set $data "postgres-url" (printf "postgres://mcptt:%s@%s-postgres:%v/mcptt" (get $secrets "postgres-password") $name .Values.postgres.trial.port) }}
{{- $_ := set $data "nats-url" (printf "nats://%s@%s-nats:%v" (get $secrets "nats-token") $name .Values.nats.trial.port) }}
{{- $_ := set $data "nats.conf" (printf "authorization { token: %q }\n" (get $secrets "nats-token")) }}
{{- $_ := set $data "fleet.yaml" (include "mcptt.trialFleetFile" (list .Values.domain (get $secrets "trial-password"))) }}
apiVersion: v1
kind: Secret
metadata:
  {{- include "mcptt.metadata" (list . "generated") | nindent 2 }}
  annotations:
    # The trial's volume outlives an uninstall, and is of no use without these.
    helm.sh/resource-policy: keep
data:
  {{- range $key, $value := $data }}
  {{ $key }}: {{ b64enc $value | quote }}
  {{- end }}
{{- end }}
