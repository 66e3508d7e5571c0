import { defineClientComponent } from "vitepress";
import DefaultTheme from "vitepress/theme-without-fonts";
import "./site.css";
import "./playground.css";

export default {
  extends: DefaultTheme,
  enhanceApp({ app }) {
    // The server's build leaves it out, and no other page loads it.
    const load = () => (import.meta.env.SSR ? undefined : import("../../src/playground"));
    app.component("Playground", defineClientComponent(load));
  },
};
