{{- if not .Values.nats.existingSecret }}
{{- $component := list . "nats" }}
{{- $trial := .Values.nats.trial }}
apiVersion: v1
kind: Service
metadata:
  {{- include "mcptt.metadata" $component | nindent 2 }}
spec:
  selector:
    {{- include "mcptt.selector" $component | nindent 4 }}
  ports: [{ name: nats, port: {{ $trial.port }} }]
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "mcptt.metadata" $component | nindent 2 }}
spec:
  # Two servers at once would be two buses.
  strategy: { type: Recreate }
  selector:
    matchLabels:
      {{- include "mcptt.selector" $component | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "mcptt.selector" $component | nindent 8 }}
    spec:
      {{- include "mcptt.pod" (list . 1000) | nindent 6 }}
      containers:
        - name: nats
          image: {{ $trial.image | quote }}
          {{- include "mcptt.confined" . | nindent 10 }}
          args: [--config, /etc/mcptt/nats.conf, --addr, $(POD_IP), --port, {{ $trial.port | quote }}]
          env:
            - { name: POD_IP, valueFrom: { fieldRef: { fieldPath: status.podIP } } }
          ports:
            - { name: nats, containerPort: {{ $trial.port }} }
          readinessProbe: { tcpSocket: { port: nats }, periodSeconds: 2 }
          resources: {{ toJson $trial.resources }}
          volumeMounts:
            - { name: files, mountPath: /etc/mcptt, readOnly: true }
      volumes:
        - name: files
          projected:
            sources:
              - secret: { name: {{ include "mcptt.generatedSecret" . }}, items: [{ key: nats.conf, path: nats.conf }] }
{{- end }}
