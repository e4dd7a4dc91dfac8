{{- range $name, $service := include "mcptt.services" . | fromYaml }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "mcptt.metadata" (list $ $name) | nindent 2 }}
spec:
  clusterIP: None
  # Callers connect to each pod and see for themselves whether it answers, long before DNS could tell them.
  publishNotReadyAddresses: true
  selector:
    {{- include "mcptt.selector" (list $ $name) | nindent 4 }}
  ports:
    - { name: health, port: {{ .healthPort }} }
    - { name: grpc, port: {{ .grpcPort }} }
{{- end }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "mcptt.metadata" (list . "http") | nindent 2 }}
spec:
  selector:
    {{- include "mcptt.selector" (list . "management") | nindent 4 }}
  ports:
    - { name: http, port: {{ .Values.http.port }} }
{{- with .Values.sip.loadBalancer }}
{{- if .enabled }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "mcptt.metadata" (list $ "sip") | nindent 2 }}
  annotations: {{ toJson .annotations }}
spec:
  type: LoadBalancer
  # Trust, rate limits and a radio's flow all rest on the source address, which any other policy replaces.
  externalTrafficPolicy: Local
  sessionAffinity: ClientIP
  {{- with .className }}
  loadBalancerClass: {{ . | quote }}
  {{- end }}
  loadBalancerSourceRanges: {{ toJson .sourceRanges }}
  selector:
    {{- include "mcptt.selector" (list $ "sip-edge") | nindent 4 }}
  ports:
    {{- include "mcptt.sipPorts" $ | nindent 4 }}
{{- end }}
{{- end }}
