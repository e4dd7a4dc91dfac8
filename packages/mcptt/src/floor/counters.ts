/** TS 24.380 11.2: how often the server sends a message in all. */
export const floorCounters = { C7: 10, C20: 3, C55: 3, C56: 3 } as const;
