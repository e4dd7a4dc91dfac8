{{- if not .Values.postgres.existingSecret }}
{{- $component := list . "postgres" }}
{{- $trial := .Values.postgres.trial }}
apiVersion: v1
kind: Service
metadata:
  {{- include "mcptt.metadata" $component | nindent 2 }}
spec:
  selector:
    {{- include "mcptt.selector" $component | nindent 4 }}
  ports: [{ name: postgres, port: {{ $trial.port }} }]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "mcptt.metadata" $component | nindent 2 }}
spec:
  serviceName: {{ include "mcptt.name" . }}-postgres
  selector:
    matchLabels:
      {{- include "mcptt.selector" $component | nindent 6 }}
  template:
    metadata:
      # Without the version, so that an upgrade of the chart does not restart it.
      labels:
        {{- include "mcptt.selector" $component | nindent 8 }}
    spec:
      {{- include "mcptt.pod" (list . 999) | nindent 6 }}
      containers:
        - name: postgres
          image: {{ $trial.image | quote }}
          {{- include "mcptt.confined" . | nindent 10 }}
          args: [-c, max_connections=200]
          env:
            - { name: PGPORT, value: {{ $trial.port | quote }} }
            - { name: POSTGRES_USER, value: mcptt }
            - { name: POSTGRES_DB, value: mcptt }
            - name: POSTGRES_PASSWORD
              valueFrom: { secretKeyRef: { name: {{ include "mcptt.generatedSecret" . }}, key: postgres-password } }
          ports: [{ name: postgres, containerPort: {{ $trial.port }} }]
          # By TCP, because the image first runs a server on its socket alone to set the database up.
          readinessProbe: { exec: { command: [pg_isready, --host=127.0.0.1, --username=mcptt] }, periodSeconds: 2 }
          resources: {{ toJson $trial.resources }}
          volumeMounts:
            - { name: data, mountPath: /var/lib/postgresql }
            - { name: run, mountPath: /var/run/postgresql }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: run, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        {{- with $trial.storageClassName }}
        storageClassName: {{ . | quote }}
        {{- end }}
        resources: { requests: { storage: {{ $trial.storage | quote }} } }
{{- end }}
