import { createHash } from "node:crypto";
import { groupDocumentPart, ueConfigurationPart, userProfilePart } from "@mcptt/mcptt";
import type { User } from "@mcptt/proto/fleet";
import { Router, required } from "@mcptt/runtime";
import type { BodyPart } from "@mcptt/sip";
import type { Kind } from "../fleet/subjects.ts";
import type { ManagementSettings } from "../settings.ts";
import { configurationDocuments } from "./configuration.ts";
import type { FleetView, ViewedGroup } from "./fleet-view.ts";
import type { DocumentName } from "./paths.ts";

export interface Document {
  part: BodyPart;
  /** Without HTTP's quotes. It follows from the content, so every replica gives the same. */
  entityTag: string;
}

const tagged = (part: BodyPart): Document => ({
  part,
  entityTag: createHash("sha256").update(part.content).digest("base64url").slice(0, 22),
});

/** A user reads its own documents, its groups', and those of the temporary groups that these are part of. */
export async function mayRead(view: FleetView, user: string, { kind, id }: DocumentName): Promise<boolean> {
  if (id === undefined) return true;
  if (kind !== "group") return id === user;
  const group = await view.group(id);
  if (!group || group.members.has(user)) return true;
  const constituents = await Promise.all(group.document.constituents.map(view.group));
  return constituents.some((one) => one?.members.has(user));
}

/** Writes the documents of TS 24.481 and TS 24.484 from the fleet and the settings. */
export class Library {
  readonly #settings: ManagementSettings;
  readonly #groups = new WeakMap<ViewedGroup, Promise<Document>>();

  constructor(settings: ManagementSettings) {
    this.#settings = settings;
  }

  async read(view: FleetView, name: DocumentName): Promise<Document | undefined> {
    if (name.id === undefined) return tagged(configurationDocuments[name.kind](this.#settings));
    if (name.kind !== "group") {
      const user = await view.user(name.id);
      return user && tagged(await this.#ofUser(view, user, name.kind));
    }
    const group = await view.group(name.id);
    if (group && !this.#groups.has(group)) {
      const document = this.#ofGroup(view, group).then(tagged);
      this.#groups.set(group, document);
      document.catch(() => this.#groups.delete(group));
    }
    return group && this.#groups.get(group);
  }

  async #ofGroup(view: FleetView, { name, document, members }: ViewedGroup): Promise<BodyPart> {
    const named = await Promise.all(
      Array.from(members, async (id) => [id, (await view.user(id))?.name ?? ""] as const),
    );
    const temporary = document.regroupedInto ? await view.group(document.regroupedInto) : undefined;
    return groupDocumentPart(document, {
      names: new Map([...named, [document.id, name]]),
      regrouping: {
        requestor: new Router(this.#settings).identities.controlling,
        constituents: temporary?.document.constituents ?? [],
      },
    });
  }

  async #ofUser(view: FleetView, user: User, kind: "user-profile" | "ue-config"): Promise<BodyPart> {
    const profile = required(user.profile);
    const memberships = await view.memberships(profile.id);
    const idsOf = (wanted: Kind): string[] => memberships.flatMap(({ kind, id }) => (kind === wanted ? id : []));
    const groups = idsOf("groups");
    if (kind === "ue-config") return ueConfigurationPart(this.#settings.MCPTT_DOMAIN, profile, groups);
    const named = await Promise.all(groups.map(async (id) => [id, (await view.group(id))?.name ?? ""] as const));
    const names = new Map([...named, [profile.id, user.name]]);
    return userProfilePart(profile, { names, groups, aliases: idsOf("aliases") });
  }
}
