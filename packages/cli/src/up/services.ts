export const SERVICES = [
  "management",
  "group-mgmt-client",
  "media",
  "affiliation",
  "controlling",
  "participating",
  "sip-edge",
] as const;

export type ServiceName = (typeof SERVICES)[number];

export function entryPoint(service: ServiceName): string {
  return `@mcptt/${service}/main`;
}
