{{- $test := .Values.test }}
{{- if or $test.group (include "mcptt.trialFleet" .) }}
{{- $name := include "mcptt.name" . }}
{{ include "mcptt.testPod" (list . "test-call") }}
      args:
        - radio-check
        - {{ $test.group | default (printf "sip:workshop@%s" .Values.domain) | quote }}
        - --user
        - {{ $test.talker | default (printf "sip:check-1@%s" .Values.domain) | quote }}
        - --with
        - {{ $test.listener | default (printf "sip:check-2@%s" .Values.domain) | quote }}
        - --sip={{ $name }}-sip-edge:{{ .Values.sip.port }}
        - --http=http://{{ $name }}-http:{{ .Values.http.port }}
      env:
        - name: MCPTT_PASSWORD
          valueFrom:
            {{- if $test.group }}
            secretKeyRef: { name: {{ $test.passwordSecret | quote }}, key: password }
            {{- else }}
            secretKeyRef: { name: {{ include "mcptt.generatedSecret" . }}, key: trial-password }
            {{- end }}
{{- end }}
