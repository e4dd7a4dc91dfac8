# What each service is, as opposed to how it is tuned. Its environment and the network policies both follow from this.
#   foundBy  the variable by which others find its gRPC port
#   asks     the services that it calls
#   stores   the servers that it connects to
#   wire     the section of the values that says how radios reach it
sip-edge:
  foundBy: MCPTT_EDGE_ADDRESSES
  asks: [management, group-mgmt-client]
  stores: [postgres, nats]
  wire: sip
participating:
  foundBy: MCPTT_PARTICIPATING_ADDRESSES
  asks: [management, group-mgmt-client, affiliation, media]
  stores: [postgres, nats]
controlling:
  foundBy: MCPTT_CONTROLLING_ADDRESSES
  asks: [group-mgmt-client, affiliation, media]
  stores: [postgres, nats]
affiliation:
  foundBy: MCPTT_AFFILIATION_ADDRESSES
  asks: [group-mgmt-client, participating]
  stores: [postgres, nats]
group-mgmt-client:
  foundBy: MCPTT_DIRECTORY_ADDRESSES
  asks: [management]
  stores: [nats]
media:
  foundBy: MCPTT_MEDIA_ADDRESSES
  asks: []
  stores: [nats]
  wire: media
management:
  foundBy: MCPTT_MANAGEMENT_ADDRESSES
  asks: [sip-edge, participating, affiliation, controlling, management]
  stores: [postgres, nats]
