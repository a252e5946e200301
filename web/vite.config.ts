import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let the app run under any path prefix.
  base: "./",
  build: {
    outDir: "../dist/web",
    emptyOutDir: true,
    // The content security policy allows no data: address.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
  },
});
