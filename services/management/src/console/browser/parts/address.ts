import { Watched } from "./watched.ts";

function read(): string[] {
  try {
    return location.hash.replace(/^#\/?/, "").split("/").map(decodeURIComponent);
  } catch {
    return [""];
  }
}

/** The steps of the page's address, such as `["groups", ID]`. */
export const address = new Watched(read());
addEventListener("hashchange", () => {
  address.value = read();
});

export const hrefOf = (...steps: string[]): string => `#/${steps.map(encodeURIComponent).join("/")}`;
export const goTo = (...steps: string[]): void => location.assign(hrefOf(...steps));
