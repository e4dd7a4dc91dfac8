# Prometheus alert rules. docs/alerts.md says what to do for each.
# `namespace` keeps installations apart where the scraper adds it; elsewhere it has no effect.
groups:
  - name: mcptt-availability
    rules:
      - alert: McpttMetricsAbsent
        expr: absent(mcptt_ready)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No MCPTT process reports metrics.
      - alert: McpttServiceDown
        expr: |
          max by (namespace, component) (max_over_time(mcptt_ready[1d]))
            unless max by (namespace, component) (mcptt_ready == 1)
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.component }} has no ready replica."
      - alert: McpttPartitionsUnowned
        expr: sum by (namespace, component) (mcptt_partitions_owned) < 64
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.component }} serves only {{ $value }} of its 64 partitions."
      - alert: McpttProcessRestarting
        expr: changes(mcptt_process_start_time_seconds[15m]) >= 3
        labels: { severity: warning }
        annotations:
          summary: "A replica of {{ $labels.component }} has restarted {{ $value }} times in 15 minutes."

  - name: mcptt-calls
    rules:
      - alert: McpttCallForHelpFailed
        # A series appears with its first call, and increase() does not see that one.
        expr: |
          sum by (namespace, status, warning) (
            increase(mcptt_calls_total{for_help="true", outcome=~"failed|refused|unanswered"}[5m]) > 0
              or (mcptt_calls_total{for_help="true", outcome=~"failed|refused|unanswered"}
                unless last_over_time(mcptt_calls_total[1h] offset 5m))
          )
        labels: { severity: critical }
        annotations:
          summary: An emergency or imminent peril call ended with {{ $labels.status }}, warning {{ $labels.warning }}.
      - alert: McpttCallsFailing
        expr: |
          sum by (namespace) (rate(mcptt_calls_total{outcome="failed"}[5m]))
            / sum by (namespace) (rate(mcptt_calls_total[5m])) > 0.01
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls fail with a 5xx."
      - alert: McpttCallSetupSlow
        expr: |
          histogram_quantile(0.95, sum by (namespace, le) (rate(mcptt_call_setup_duration_seconds_bucket[5m]))) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: One call in twenty takes more than {{ $value | humanizeDuration }} to set up.
      - alert: McpttOverloaded
        expr: sum by (namespace) (rate(mcptt_sip_refusals_total{status="503"}[2m])) > 0.1
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: The edge refuses {{ $value | humanize }} requests a second with 503.

  - name: mcptt-media
    rules:
      - alert: McpttRtpLoss
        expr: |
          rate(mcptt_rtp_packets_lost_total[5m])
            / (rate(mcptt_rtp_packets_lost_total[5m]) + rate(mcptt_rtp_packets_received_total[5m])) > 0.02
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of speech is lost on its way to a media process."
      - alert: McpttMediaPortsLow
        expr: sum by (namespace) (mcptt_media_legs) / sum by (namespace) (mcptt_media_legs_limit) > 0.8
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the media ports are in use."

  - name: mcptt-runtime
    rules:
      - alert: McpttProcessLagging
        expr: histogram_quantile(0.99, rate(mcptt_event_loop_delay_seconds_bucket[5m])) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "A replica of {{ $labels.component }} stands still for {{ $value | humanizeDuration }} at a time."
      - alert: McpttCommitsSlow
        expr: |
          histogram_quantile(0.99, sum by (namespace, component, le) (rate(mcptt_commit_duration_seconds_bucket[5m])))
            > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: One commit in a hundred of {{ $labels.component }} takes over {{ $value | humanizeDuration }}.
      - alert: McpttCommitsFailing
        expr: sum by (namespace, component) (increase(mcptt_commit_failures_total[5m])) > 0
        labels: { severity: warning }
        annotations:
          summary: Postgres did not confirm commits of {{ $labels.component }}.
      - alert: McpttQueueGrowing
        expr: mcptt_queue_depth > 1000
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} messages wait in the {{ $labels.queue }} queue of {{ $labels.component }}."
      - alert: McpttRpcFailing
        expr: sum by (namespace, component, method) (rate(mcptt_rpc_failures_total[2m])) > 0
        for: 3m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.component }} gets no answer to {{ $labels.method }}."
      - alert: McpttInternalErrors
        expr: sum by (namespace, component) (increase(mcptt_input_failures_total{cause="error"}[10m])) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.component }} has met an internal error."
