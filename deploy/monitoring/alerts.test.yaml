# promtool test rules deploy/monitoring/alerts.test.yaml
# Each case has a series just on the good side of the threshold beside the one that must fire.
rule_files: [alerts.yaml]
evaluation_interval: 30s
tests:
  - name: nothing reports
    interval: 1m
    input_series:
      - { series: 'mcptt_ready{component="media"}', values: 1x4 stale }
    promql_expr_test:
      - { expr: 'ALERTS{alertstate="firing"}', eval_time: 5m, exp_samples: [] }
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 8m
        exp_samples:
          - { labels: '{alertname="McpttMetricsAbsent"}', value: 1 }
          - { labels: '{alertname="McpttServiceDown"}', value: 1 }

  - name: processes
    interval: 1m
    input_series:
      - { series: 'mcptt_ready{component="media", instance="a"}', values: 0x20 }
      - { series: 'mcptt_ready{component="media", instance="b"}', values: 1x20 }
      - { series: 'mcptt_ready{component="controlling"}', values: 0x20 }
      - { series: 'mcptt_partitions_owned{component="affiliation", instance="a"}', values: 32x20 }
      - { series: 'mcptt_partitions_owned{component="affiliation", instance="b"}', values: 32x20 }
      - { series: 'mcptt_partitions_owned{component="participating"}', values: 63x20 }
      - { series: 'mcptt_process_start_time_seconds{component="media"}', values: 1x10 2 3x9 }
      - { series: 'mcptt_process_start_time_seconds{component="sip-edge"}', values: 1x10 2 3 4x8 }
      - { series: 'mcptt_event_loop_delay_seconds_bucket{component="media", le="0.1"}', values: 0+980x20 }
      - { series: 'mcptt_event_loop_delay_seconds_bucket{component="media", le="0.2"}', values: 0+1000x20 }
      - { series: 'mcptt_event_loop_delay_seconds_bucket{component="media", le="+Inf"}', values: 0+1000x20 }
      - { series: 'mcptt_event_loop_delay_seconds_bucket{component="sip-edge", le="0.1"}', values: 0+995x20 }
      - { series: 'mcptt_event_loop_delay_seconds_bucket{component="sip-edge", le="0.2"}', values: 0+1000x20 }
      - { series: 'mcptt_event_loop_delay_seconds_bucket{component="sip-edge", le="+Inf"}', values: 0+1000x20 }
    promql_expr_test:
      - expr: count by (alertname, component) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="McpttServiceDown", component="controlling"}', value: 1 }
          - { labels: '{alertname="McpttPartitionsUnowned", component="participating"}', value: 1 }
          - { labels: '{alertname="McpttProcessRestarting", component="sip-edge"}', value: 1 }
          - { labels: '{alertname="McpttProcessLagging", component="media"}', value: 1 }

  - name: the first and the second call for help that fail, and no others
    interval: 1m
    input_series:
      - series: 'mcptt_calls_total{for_help="true", outcome="refused", status="403", warning="120"}'
        values: _x10 1x9 2x10
      - series: 'mcptt_calls_total{for_help="true", outcome="answered", status="200", warning="none"}'
        values: 0+1x30
      - series: 'mcptt_calls_total{for_help="false", outcome="refused", status="403", warning="116"}'
        values: 0+1x30
    alert_rule_test:
      - { alertname: McpttCallForHelpFailed, eval_time: 9m }
      - alertname: McpttCallForHelpFailed
        eval_time: 10m
        exp_alerts: &refused
          - exp_labels: { severity: critical, status: "403", warning: "120" }
            exp_annotations: { summary: "An emergency or imminent peril call ended with 403, warning 120." }
      - { alertname: McpttCallForHelpFailed, eval_time: 18m }
      - { alertname: McpttCallForHelpFailed, eval_time: 20m, exp_alerts: *refused }
      - { alertname: McpttCallForHelpFailed, eval_time: 28m }

  - name: traffic
    interval: 1m
    input_series:
      - { series: 'mcptt_calls_total{namespace="good", outcome="answered"}', values: 0+995x20 }
      - { series: 'mcptt_calls_total{namespace="good", outcome="failed"}', values: 0+5x20 }
      - { series: 'mcptt_calls_total{namespace="bad", outcome="answered"}', values: 0+980x20 }
      - { series: 'mcptt_calls_total{namespace="bad", outcome="failed"}', values: 0+20x20 }
      - { series: 'mcptt_call_setup_duration_seconds_bucket{namespace="good", le="1"}', values: 0+96x20 }
      - { series: 'mcptt_call_setup_duration_seconds_bucket{namespace="good", le="2.5"}', values: 0+100x20 }
      - { series: 'mcptt_call_setup_duration_seconds_bucket{namespace="good", le="+Inf"}', values: 0+100x20 }
      - { series: 'mcptt_call_setup_duration_seconds_bucket{namespace="bad", le="1"}', values: 0+94x20 }
      - { series: 'mcptt_call_setup_duration_seconds_bucket{namespace="bad", le="2.5"}', values: 0+100x20 }
      - { series: 'mcptt_call_setup_duration_seconds_bucket{namespace="bad", le="+Inf"}', values: 0+100x20 }
      - { series: 'mcptt_sip_refusals_total{namespace="good", status="401"}', values: 0+600x20 }
      - { series: 'mcptt_sip_refusals_total{namespace="good", status="503"}', values: 0+5x20 }
      - { series: 'mcptt_sip_refusals_total{namespace="bad", status="503"}', values: 0+7x20 }
      - { series: 'mcptt_rtp_packets_received_total{namespace="good"}', values: 0+990x20 }
      - { series: 'mcptt_rtp_packets_lost_total{namespace="good"}', values: 0+10x20 }
      - { series: 'mcptt_rtp_packets_received_total{namespace="bad"}', values: 0+970x20 }
      - { series: 'mcptt_rtp_packets_lost_total{namespace="bad"}', values: 0+30x20 }
      - { series: 'mcptt_media_legs{namespace="good"}', values: 80x20 }
      - { series: 'mcptt_media_legs_limit{namespace="good"}', values: 100x20 }
      - { series: 'mcptt_media_legs{namespace="bad"}', values: 81x20 }
      - { series: 'mcptt_media_legs_limit{namespace="bad"}', values: 100x20 }
    promql_expr_test:
      - expr: count by (alertname, namespace) (ALERTS{alertstate="firing", namespace!=""})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="McpttCallsFailing", namespace="bad"}', value: 1 }
          - { labels: '{alertname="McpttCallSetupSlow", namespace="bad"}', value: 1 }
          - { labels: '{alertname="McpttOverloaded", namespace="bad"}', value: 1 }
          - { labels: '{alertname="McpttRtpLoss", namespace="bad"}', value: 1 }
          - { labels: '{alertname="McpttMediaPortsLow", namespace="bad"}', value: 1 }

  - name: commits, queues and errors
    interval: 1m
    input_series:
      - { series: 'mcptt_commit_duration_seconds_bucket{namespace="good", le="0.1"}', values: 0+995x20 }
      - { series: 'mcptt_commit_duration_seconds_bucket{namespace="good", le="0.2"}', values: 0+1000x20 }
      - { series: 'mcptt_commit_duration_seconds_bucket{namespace="good", le="+Inf"}', values: 0+1000x20 }
      - { series: 'mcptt_commit_duration_seconds_bucket{namespace="bad", le="0.1"}', values: 0+980x20 }
      - { series: 'mcptt_commit_duration_seconds_bucket{namespace="bad", le="0.2"}', values: 0+1000x20 }
      - { series: 'mcptt_commit_duration_seconds_bucket{namespace="bad", le="+Inf"}', values: 0+1000x20 }
      - { series: 'mcptt_commit_failures_total{namespace="good"}', values: 0 1x19 }
      - { series: 'mcptt_commit_failures_total{namespace="bad"}', values: 0x18 1 1 }
      - { series: 'mcptt_queue_depth{namespace="good"}', values: 1000x18 5000 5000 }
      - { series: 'mcptt_queue_depth{namespace="bad"}', values: 1001x20 }
      - { series: 'mcptt_rpc_failures_total{namespace="good"}', values: 0x18 9 9 }
      - { series: 'mcptt_rpc_failures_total{namespace="bad"}', values: 0+1x20 }
      - { series: 'mcptt_input_failures_total{namespace="good", cause="unavailable"}', values: 0+1x20 }
      - { series: 'mcptt_input_failures_total{namespace="bad", cause="error"}', values: 0x18 1 1 }
    promql_expr_test:
      - expr: count by (alertname, namespace) (ALERTS{alertstate="firing", namespace!=""})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="McpttCommitsSlow", namespace="bad"}', value: 1 }
          - { labels: '{alertname="McpttCommitsFailing", namespace="bad"}', value: 1 }
          - { labels: '{alertname="McpttQueueGrowing", namespace="bad"}', value: 1 }
          - { labels: '{alertname="McpttRpcFailing", namespace="bad"}', value: 1 }
          - { labels: '{alertname="McpttInternalErrors", namespace="bad"}', value: 1 }
