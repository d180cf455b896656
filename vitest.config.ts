import { defineConfig } from "vitest/config";

// Tests import the packages' sources, so a failure points at a line of TypeScript.
const conditions = ["pylair-source"];

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
    reporters: ["minimal"],
    // The default leaves a core idle, though most of the slow tests wait for an editor or a download.
    maxWorkers: "100%",
    // Generous, since many tests start real editors and linters. No test measures time.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
