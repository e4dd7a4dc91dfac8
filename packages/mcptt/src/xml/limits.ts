export const xmlLimits = { bytes: 262_144, depth: 32, children: 2000, attributes: 64 } as const;
