/** Something that we depend on cannot be reached now. A request that meets it gets 503 with Retry-After. */
export class Unavailable extends Error {}
