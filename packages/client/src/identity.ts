/** Who a signed-in radio is, and who serves it. */
export interface Identity {
  mcpttId: string;
  clientId: string;
  /** The public service identity of the participating function. */
  participating: string;
}
