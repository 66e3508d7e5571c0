import { fileURLToPath } from "node:url";
import { slug } from "github-slugger";
import { defineConfig } from "vitepress";
import { sidebarOf } from "../generate/sidebar.mjs";

const pages = fileURLToPath(new URL("../.pages", import.meta.url));

export default defineConfig({
  title: "Headrace",
  description: "Reservoir release policies under uncertain inflows and prices",
  lang: "en-GB",
  srcDir: pages,
  head: [["link", { rel: "icon", href: "/logo.svg" }]],
  // The manual is written for GitHub's Markdown: its anchors hold, and its braces are plain text.
  markdown: {
    math: true,
    anchor: { slugify: (heading) => slug(heading) },
    attrs: { disable: true },
    config(markdown) {
      const inline = markdown.renderer.rules.code_inline;
      markdown.renderer.rules.code_inline = (...args) => inline(...args).replace("<code", "<code v-pre");
    },
  },
  themeConfig: {
    logo: { src: "/logo.svg", alt: "" },
    nav: [
      { text: "Manual", link: "/overview", activeMatch: "^/(?!playground|reference|$)" },
      { text: "Reference", link: "/reference/study", activeMatch: "^/reference" },
      { text: "Playground", link: "/playground" },
    ],
    sidebar: sidebarOf(pages),
    outline: [2, 3],
    search: { provider: "local" },
  },
  vite: {
    worker: { format: "es" },
    build: { target: "es2022", chunkSizeWarningLimit: 1500, reportCompressedSize: false },
  },
});
