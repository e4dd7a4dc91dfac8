{{/* Takes (list $ NAME): a pod of `helm test`, up to its container's command. */}}
{{- define "mcptt.testPod" -}}
apiVersion: v1
kind: Pod
metadata:
  {{- include "mcptt.metadata" . | nindent 2 }}
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  {{- include "mcptt.pod" (list (first .) 1000) | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: test
      {{- include "mcptt.image" (first .) | nindent 6 }}
      {{- include "mcptt.confined" . | nindent 6 }}
      resources: { requests: { cpu: 50m, memory: 128Mi }, limits: { memory: 256Mi } }
{{- end -}}
