import { defineConfig } from "vitest/config";
import base from "../../vitest.config.ts";

// Apart from `npm test`, because these build from nothing and need the npm registry.
export default defineConfig({
  ...base,
  test: { ...base.test, include: ["tests/package/*.test.ts"], exclude: [], testTimeout: 180_000, hookTimeout: 900_000 },
});
