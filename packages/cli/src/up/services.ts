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

/** The installed package has the checkout's layout. */
export function entryPoint(service: ServiceName): URL {
  return new URL(`../../../../services/${service}/bundle/main.js`, import.meta.url);
}
