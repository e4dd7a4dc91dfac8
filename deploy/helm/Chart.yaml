apiVersion: v2
name: mcptt
description: An open server for 3GPP Mission Critical Push-to-Talk
type: application
version: 0.1.0
appVersion: 0.1.0
# For the preStop sleep action.
kubeVersion: ">=1.30.0-0"
