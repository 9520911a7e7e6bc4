import { defineConfig } from "vitest/config";

// Many tests start real processes. The limit only catches a hang.
export default defineConfig({ test: { testTimeout: 120_000, hookTimeout: 120_000 } });
