{{- include "mcptt.check" . }}
{{- range $name, $service := include "mcptt.services" . | fromYaml }}
{{- $component := list $ $name }}
{{- $files := include "mcptt.files" (list $ $service) }}
{{- $onNode := ne .network "pod" }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "mcptt.metadata" $component | nindent 2 }}
spec:
  {{- if not .autoscaling.enabled }}
  replicas: {{ .replicas }}
  {{- end }}
  minReadySeconds: {{ .minReadySeconds }}
  strategy:
    {{- if $onNode }}
    # The new pod may have nowhere to go until the old one has left its node's ports.
    rollingUpdate: { maxSurge: 0, maxUnavailable: 1 }
    {{- else }}
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
    {{- end }}
  selector:
    matchLabels:
      {{- include "mcptt.selector" $component | nindent 6 }}
  template:
    metadata:
      labels:
        {{- merge (include "mcptt.labels" $component | fromYaml) .podLabels | toYaml | nindent 8 }}
      annotations: {{ toJson .podAnnotations }}
    spec:
      {{- include "mcptt.pod" (list $ 1000) | nindent 6 }}
      {{- if eq .network "host" }}
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      {{- end }}
      terminationGracePeriodSeconds: {{ add .preStopSeconds 30 (ternary $.Values.media.drainSeconds 0 (eq $name "media")) }}
      {{- range $field, $value := pick . "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
      {{- if $value }}
      {{ $field }}: {{ toJson $value }}
      {{- end }}
      {{- end }}
      topologySpreadConstraints:
        {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
        - topologyKey: {{ . }}
          maxSkew: 1
          whenUnsatisfiable: {{ $service.whenUnspread }}
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              {{- include "mcptt.selector" $component | nindent 14 }}
        {{- end }}
      containers:
        - name: {{ $name }}
          {{- include "mcptt.image" $ | nindent 10 }}
          {{- include "mcptt.confined" $ | nindent 10 }}
          args: [serve, {{ $name }}]
          env:
            {{- include "mcptt.environment" (list $ $service) | nindent 12 }}
          ports:
            - { name: health, containerPort: {{ .healthPort }} }
            - { name: grpc, containerPort: {{ .grpcPort }} }
            {{- if eq $name "management" }}
            - { name: http, containerPort: {{ $.Values.http.port }} }
            {{- else if eq $name "sip-edge" }}
            {{- range include "mcptt.sipPorts" $ | fromYamlArray }}
            - { name: {{ .name }}, protocol: {{ .protocol }}, containerPort: {{ .port }}{{ if $onNode }}, hostPort: {{ .port }}{{ end }} }
            {{- end }}
            {{- else if eq .network "hostPorts" }}
            # Media uses only even ports.
            {{- range untilStep (int $.Values.media.ports.low) (int (add1 $.Values.media.ports.high)) 2 }}
            - { protocol: UDP, containerPort: {{ . }}, hostPort: {{ . }} }
            {{- end }}
            {{- end }}
          # /healthz answers while the process runs, also when it waits for Postgres or NATS: a restart would not help.
          startupProbe: { httpGet: { path: /healthz, port: health }, periodSeconds: 1, failureThreshold: 60 }
          livenessProbe: { httpGet: { path: /healthz, port: health }, periodSeconds: 5, timeoutSeconds: 5, failureThreshold: 3 }
          readinessProbe: { httpGet: { path: /readyz, port: health }, periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 3 }
          {{- with .preStopSeconds }}
          lifecycle: { preStop: { sleep: { seconds: {{ . }} } } }
          {{- end }}
          resources: {{ toJson .resources }}
          terminationMessagePolicy: FallbackToLogsOnError
      {{- if $files }}
          volumeMounts:
            - { name: files, mountPath: /etc/mcptt, readOnly: true }
      volumes:
        - name: files
          projected:
            defaultMode: 288 # 0440
            sources:
              {{- $files | trim | nindent 14 }}
      {{- end }}
{{- end }}
