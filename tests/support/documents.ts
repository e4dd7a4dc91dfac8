const MCPTT_SPEECH = `<oxe:supported-services><oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcptt">
  <oxe:group-media><gi:mcptt-speech/></oxe:group-media></oxe:service></oxe:supported-services>`;
export const START_AND_JOIN =
  "<allow-initiate-conference>true</allow-initiate-conference><join-handling>true</join-handling>";

export const rule = (id: string, conditions: string, actions: string) =>
  `<cp:rule id="${id}"><cp:conditions>${conditions}</cp:conditions><cp:actions>${actions}</cp:actions></cp:rule>`;

/** A TS 24.481 group document. `members` gives the content of each one's <entry>. */
export function groupDocument(
  id: string,
  members: Record<string, string>,
  {
    settings = "<gi:on-network-invite-members>true</gi:on-network-invite-members>",
    rules = rule("all", "<is-list-member/>", START_AND_JOIN),
    services = MCPTT_SPEECH,
  } = {},
) {
  const entries = Object.entries(members).map(([uri, content]) => `<entry uri="${uri}">${content}</entry>`);
  return `<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
  xmlns:ocp="urn:oma:xml:xdm:common-policy" xmlns:oxe="urn:oma:xml:xdm:extensions"
  xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0">
<list-service uri="${id}"><list>${entries.join("")}</list>${settings}<cp:ruleset>${rules}</cp:ruleset>${services}
</list-service></group>`;
}

/** A TS 24.484 user profile. */
export const userProfile = (id: string, { common = "", onNetwork = "", actions = "", status = "true" } = {}) =>
  `<?xml version="1.0" encoding="UTF-8"?>
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
  XUI-URI="${id}" user-profile-index="1"><Status>${status}</Status>
<Common index="1"><MCPTTUserID><uri-entry>${id}</uri-entry></MCPTTUserID>${common}</Common>
<OnNetwork index="1">${onNetwork}</OnNetwork><cp:ruleset>${rule("own", "", actions)}</cp:ruleset>
</mcptt-user-profile>`;
