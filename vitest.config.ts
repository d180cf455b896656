import { defineConfig } from "vitest/config";

// Tests import the packages' sources, so a failure points at a line of TypeScript.
const conditions = ["pylair-source"];

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
    reporters: ["minimal"],
    // Generous, since many tests start real editors and linters. No test measures time.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
