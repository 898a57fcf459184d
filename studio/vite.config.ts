import { defineConfig } from "vite";

export default defineConfig({
  // The server's token is part of the path, so every address is relative.
  base: "./",
  build: {
    outDir: "../artifacts/studio",
    emptyOutDir: true,
    license: { fileName: "third-party-notices.txt" },
    chunkSizeWarningLimit: 1000,
  },
});
