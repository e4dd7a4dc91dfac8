import { type Registration, RegistrationChange } from "@mcptt/proto/registrar";
import type { Bus, StreamReader } from "@mcptt/runtime";
import type { Remote } from "@mcptt/sip";
import { LRUCache } from "lru-cache";
import { flowKey } from "../flows.ts";
import { type Event, flowOfRegistration, idOf, type State } from "./state.ts";
import { isThirdParty } from "./third-party.ts";

const SUBJECT = "registrations";
const CACHE = { maxSize: 200_000, sizeCalculation: (): number => 1 };
/** Bounds the harm of a broadcast that was lost with its sender. */
const CACHE_LIFE = 60_000;
const ABSENCE_LIFE = 1000;

/** An edge's view of the registrar. Changes are broadcast, and what is not cached is read from Postgres. */
export class Registrations {
  private readonly byAor = new LRUCache<string, Promise<Registration[]>>({ ...CACHE, ttl: CACHE_LIFE });
  private readonly aorByFlow = new LRUCache<string, string>({ ...CACHE, ttl: CACHE_LIFE });
  /** Look-ups that are under way or found nobody, as every one for a peer does. */
  private readonly searches = new LRUCache<string, Promise<string[]>>({ ...CACHE, ttl: ABSENCE_LIFE });

  constructor(
    private readonly bus: Bus,
    private readonly reader: Pick<StreamReader<State, Event>, "read" | "find">,
  ) {
    bus.subscribe(SUBJECT, (data) => this.forget(RegistrationChange.decode(data)));
    bus.onReconnect(() => {
      this.byAor.clear();
      this.aorByFlow.clear();
      this.searches.clear();
    });
  }

  changed(aor: string, flows: string[]): void {
    this.forget({ aor, flows });
    this.bus.publish(SUBJECT, RegistrationChange.encode({ aor, flows }).finish());
  }

  async byId(aor: string, id: string): Promise<Registration | undefined> {
    return (await this.of(aor)).find((one) => idOf(one) === id);
  }

  async thirdParty(aor: string): Promise<Registration | undefined> {
    return (await this.of(aor)).find(isThirdParty);
  }

  /** The newest live registration that was made on this flow, and on TCP over this very connection. */
  async onFlow(remote: Remote, connection: string): Promise<Registration | undefined> {
    const key = flowKey(remote);
    const newestOf = async (aors: string[]): Promise<Registration | undefined> =>
      (await Promise.all(aors.map((aor) => this.of(aor))))
        .flat()
        .filter((one) => flowKey(flowOfRegistration(one)) === key && one.connection === connection)
        .filter((one) => !isThirdParty(one) && !one.flowLost && one.expiresAt > Date.now())
        .sort((a, b) => a.registeredAt - b.registeredAt)
        .at(-1);

    const known = this.aorByFlow.get(key);
    const cached = known === undefined ? undefined : await newestOf([known]);
    if (cached) return cached;
    const aors = await this.search(key);
    for (const aor of aors) this.byAor.delete(aor);
    const found = await newestOf(aors);
    if (found) this.aorByFlow.set(key, flowOfRegistration(found).aor);
    return found;
  }

  private search(key: string): Promise<string[]> {
    let search = this.searches.get(key);
    if (!search) {
      search = this.reader.find(key);
      this.searches.set(key, search);
      const forget = (): boolean => this.searches.delete(key);
      search.then((aors) => aors.length > 0 && forget(), forget);
    }
    return search;
  }

  /** The promise is what is cached, so that a change also voids a read in flight. */
  private of(aor: string): Promise<Registration[]> {
    let registrations = this.byAor.get(aor);
    if (!registrations) {
      registrations = this.reader.read(aor).then((state) => state.registrations);
      this.byAor.set(aor, registrations);
      registrations.catch(() => this.byAor.delete(aor));
    }
    return registrations;
  }

  private forget({ aor, flows }: RegistrationChange): void {
    this.byAor.delete(aor);
    for (const key of flows) {
      this.aorByFlow.delete(key);
      this.searches.delete(key);
    }
  }
}
