import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const at = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** So that both workers finish together. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      [/faults-chaos/, /tests\/(e2e|chart)\//, /./].findIndex((kind) => kind.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@mcptt\/proto\/(\w+)$/, replacement: at("proto/gen/mcptt/$1/v1/$1.ts") },
      { find: /^@mcptt\/(\w+)\/testing$/, replacement: at("packages/$1/src/testing/index.ts") },
      { find: /^@mcptt\/(\w+)$/, replacement: at("packages/$1/src/index.ts") },
    ],
  },
  test: {
    include: ["{packages,services}/*/test/**/*.test.ts", "tests/**/*.test.ts"],
    exclude: ["tests/package/**"],
    // A cluster is nine processes or more. Two keep two cores busy, and more would starve them.
    maxWorkers: 2,
    globalSetup: at("tests/support/scratch.ts"),
    sequence: { sequencer: SlowFirst },
    // Loading the packages anew for each file would take longer than most of the tests.
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000, interval: 20 } },
  },
});
