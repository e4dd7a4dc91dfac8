export const mediaTypes = {
  sdp: "application/sdp",
  info: "application/vnd.3gpp.mcptt-info+xml",
  settings: "application/poc-settings+xml",
  presence: "application/pidf+xml",
  resourceLists: "application/resource-lists+xml",
  location: "application/vnd.3gpp.mcptt-location-info+xml",
  conference: "application/conference-info+xml",
  filter: "application/simple-filter+xml",
  affiliationCommand: "application/vnd.3gpp.mcptt-affiliation-command+xml",
} as const;

/** Apart from `mediaTypes`, which are the bodies that a request to this server may have. */
export const documentTypes = {
  group: "application/vnd.oma.poc.groups+xml",
  userProfile: "application/vnd.3gpp.mcptt-user-profile+xml",
  serviceConfiguration: "application/vnd.3gpp.mcptt-service-config+xml",
  ueConfiguration: "application/vnd.3gpp.mcptt-ue-config+xml",
  ueInitialConfiguration: "application/vnd.3gpp.mcptt-ue-init-config+xml",
  xcapCapabilities: "application/xcap-caps+xml",
  xcapDiff: "application/xcap-diff+xml",
  externalBody: "message/external-body",
} as const;
