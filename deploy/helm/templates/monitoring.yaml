{{- with .Values.monitoring }}
{{- if .podMonitor }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  {{- include "mcptt.metadata" (list $ "metrics") | nindent 2 }}
    {{- range $label, $value := .labels }}
    {{ $label | quote }}: {{ $value | quote }}
    {{- end }}
spec:
  selector:
    matchLabels:
      {{- include "mcptt.releaseLabels" $ | nindent 6 }}
  podMetricsEndpoints: [{ port: health, path: /metrics }]
{{- end }}
{{- if .rules }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "mcptt.metadata" (list $ "alerts") | nindent 2 }}
    {{- range $label, $value := .labels }}
    {{ $label | quote }}: {{ $value | quote }}
    {{- end }}
spec:
  {{- $.Files.Get "monitoring/alerts.yaml" | required "monitoring/alerts.yaml is missing from the chart" | nindent 2 }}
{{- end }}
{{- if .dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "mcptt.metadata" (list $ "dashboard") | nindent 2 }}
    grafana_dashboard: "1"
data:
  mcptt.json: {{ $.Files.Get "monitoring/dashboard.json" | required "monitoring/dashboard.json is missing from the chart" | toJson }}
{{- end }}
{{- end }}
