import { parseUri, SipError } from "@mcptt/sip";
import type { XmlElement } from "../xml/read.ts";
import { contentOf, documentLimits, identityIn, isStandard, isTrue, select } from "./values.ts";

interface Person {
  id: string;
  host: string;
}
type Test = (person: Person) => boolean;

interface Rule {
  identities: Test[];
  /** <other-identity>: for those whom no rule's <identity> names. */
  forOthers: boolean;
  /** RFC 4745 7: a condition that is not understood is false. */
  understood: boolean;
  actions: string[];
}

const CONDITIONS = ["identity", "other-identity", "is-list-member"];

const idsOf = (elements: XmlElement[]): Set<string> =>
  new Set(
    elements
      .filter(({ attributes }) => attributes.has("id"))
      .map(({ name, attributes }) => identityIn(attributes.get("id"), `The id of <${name}>`)),
  );
const domainOf = ({ attributes }: XmlElement): string | undefined => attributes.get("domain")?.toLowerCase();

/** RFC 4745 7.1. */
function identityTest(identity: XmlElement): Test {
  const ones = idsOf(select(identity, "one"));
  const many = select(identity, "many").map((element): Test => {
    const exceptions = select(element, "except");
    const [domain, ids, domains] = [domainOf(element), idsOf(exceptions), new Set(exceptions.map(domainOf))];
    return ({ id, host }) => (domain ?? host) === host && !ids.has(id) && !domains.has(host);
  });
  return (person) => ones.has(person.id) || many.some((test) => test(person));
}

function readRule(rule: XmlElement): Rule {
  const conditions = select(rule, "conditions").flatMap(({ children }) => children);
  const actions = select(rule, "actions")
    .flatMap(contentOf)
    .filter((action) => /^(?:on-network-)?allow-|^join-handling$/.test(action.name) && action.text !== "")
    // Early OMA documents give <join-handling> as a word.
    .filter((action) => action.text === "allow" || (action.text !== "block" && isTrue([action])));
  return {
    identities: select(rule, "conditions", "identity").map(identityTest),
    forOthers: select(rule, "conditions", "other-identity").length > 0,
    understood: conditions.every((condition) => isStandard(condition) && CONDITIONS.includes(condition.name)),
    actions: actions.map(({ name }) => name.replace(/^(?:on-network-)?allow-/, "")),
  };
}

/**
 * Reads an element's <ruleset>. Returns, for a member of its list, the actions that any matching rule makes true
 * (RFC 4745 10.2), sorted and without "allow-".
 */
export function readRules(parent: XmlElement): (member: string) => string[] {
  const elements = select(parent, "ruleset", "rule");
  const terms = [["conditions", "identity"], ["conditions", "identity", "many"], []].flatMap((path) =>
    elements.flatMap((rule) => select(rule, ...path)),
  );
  // Each is tried for each member.
  if (terms.length > documentLimits.rules) {
    throw new SipError(400, `<ruleset> has over ${documentLimits.rules} <rule>, <identity> and <many> elements`);
  }
  const rules = elements.map(readRule);
  if (rules.flatMap(({ actions }) => actions).length > documentLimits.actions) {
    throw new SipError(400, `<ruleset> has over ${documentLimits.actions} actions that are true`);
  }
  const byMatches = new Map<string, string[]>();
  return (id) => {
    const person = { id, host: parseUri(id).host };
    const isNamed = rules.some(({ identities }) => identities.some((test) => test(person)));
    const matches = rules.map(
      ({ understood, forOthers, identities }) =>
        understood && !(forOthers && isNamed) && identities.every((test) => test(person)),
    );
    const key = matches.map(Number).join("");
    const actions =
      byMatches.get(key) ?? [...new Set(rules.flatMap((rule, index) => (matches[index] ? rule.actions : [])))].sort();
    byMatches.set(key, actions);
    return actions;
  };
}
