import { identitiesFrom } from "../identity.ts";
import type { Affiliations } from "./affiliations.ts";

/** Runs a request, and once more after signing in again if the server has forgotten the user. */
export type WhileKnown = <Result>(request: () => Promise<Result>) => Promise<Result>;

/** The radio's own functional aliases (TS 24.379 9A.2.1). */
export class Aliases {
  readonly #held: Affiliations;
  readonly #whileKnown: WhileKnown;

  constructor(held: Affiliations, whileKnown: WhileKnown) {
    this.#held = held;
    this.#whileKnown = whileKnown;
  }

  get active(): string[] {
    return this.#held.groups;
  }

  /** Resolves when the server has notified each as activated. */
  async activate(
    aliases: string | readonly string[],
    { takeOver = false }: { takeOver?: boolean } = {},
  ): Promise<void> {
    await this.#whileKnown(() => this.#held.affiliate(identitiesFrom(aliases, "alias"), takeOver));
  }

  async deactivate(aliases: string | readonly string[]): Promise<void> {
    await this.#whileKnown(() => this.#held.deaffiliate(identitiesFrom(aliases, "alias")));
  }
}
