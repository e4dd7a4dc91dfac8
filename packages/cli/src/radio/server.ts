export interface Server {
  sip: string;
  http: string;
}

/** Where `mcptt up` listens unless told otherwise. */
export const DEFAULT_SERVER: Server = { sip: "127.0.0.1:5060", http: "http://127.0.0.1:8080" };
