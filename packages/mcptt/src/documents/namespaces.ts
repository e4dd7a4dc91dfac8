export const namespaces = {
  listService: "urn:oma:xml:poc:list-service",
  resourceLists: "urn:ietf:params:xml:ns:resource-lists",
  commonPolicy: "urn:ietf:params:xml:ns:common-policy",
  omaExtensions: "urn:oma:xml:xdm:extensions",
  groupInfo: "urn:3gpp:ns:mcpttGroupInfo:1.0",
  userProfile: "urn:3gpp:mcptt:user-profile:1.0",
  serviceConfiguration: "urn:3gpp:ns:mcpttServiceConfig:1.0",
  ueConfiguration: "urn:3gpp:mcptt:mcpttUEConfig:1.0",
  ueInitialConfiguration: "urn:3gpp:mcptt:mcpttUEinitConfig:1.0",
  xcapCapabilities: "urn:ietf:params:xml:ns:xcap-caps",
} as const;
