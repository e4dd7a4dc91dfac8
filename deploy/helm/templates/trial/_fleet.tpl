{{/* Takes (list DOMAIN PASSWORD). The pods may be on the nodes' network, so the password is not a public one. */}}
{{- define "mcptt.trialFleetFile" -}}
{{- $domain := first . -}}
domain: {{ $domain | quote }}
users:
  {{- range list "dispatch" "engine-1" "engine-2" "check-1" "check-2" }}
  - id: sip:{{ . }}@{{ $domain }}
    password: {{ last $ | quote }}
    allow: [private-call, private-call-participation, automatic-commencement]
  {{- end }}
groups:
  - id: sip:fire@{{ $domain }}
    kind: prearranged
    members: ["sip:dispatch@{{ $domain }}", "sip:engine-1@{{ $domain }}", "sip:engine-2@{{ $domain }}"]
  - id: sip:workshop@{{ $domain }}
    kind: prearranged
    members: ["sip:check-1@{{ $domain }}", "sip:check-2@{{ $domain }}"]
{{ end -}}
