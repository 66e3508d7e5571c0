import { type Chart, chartsOf, headline, type ReportData } from "@headrace/report";
import { computed, defineComponent, h, onBeforeUnmount, onMounted, ref, watchPostEffect } from "vue";
import { save } from "./save";

const Figure = defineComponent(
  (props: { chart: Chart }) => {
    const host = ref<HTMLElement>();
    const width = ref(0);
    const near = ref(false);
    const resized = new ResizeObserver(([{ contentRect }]) => {
      width.value = Math.floor(contentRect.width);
    });
    // A chart far from the screen waits for its turn, so that dragging a slider redraws only what is seen.
    const scrolled = new IntersectionObserver(
      (entries) => {
        near.value = entries.at(-1)?.isIntersecting ?? false;
      },
      { rootMargin: "100% 0px" },
    );
    onMounted(() => {
      for (const observer of [resized, scrolled]) observer.observe(host.value as Element);
    });
    onBeforeUnmount(() => {
      for (const observer of [resized, scrolled]) observer.disconnect();
    });
    let drawn: { chart: Chart; width: number } | undefined;
    watchPostEffect(() => {
      const wanted = { chart: props.chart, width: width.value };
      if (!near.value || wanted.width === 0 || (drawn?.chart === wanted.chart && drawn.width === wanted.width)) return;
      drawn = wanted;
      host.value?.replaceChildren(wanted.chart.draw({ document, width: wanted.width }));
    });
    return () => {
      const { id, title, caption, csv } = props.chart;
      const onClick = (): void => save(`${id}.csv`, csv, "text/csv");
      return h("figure", { class: "chart" }, [
        h("header", [h("h2", title), h("button", { type: "button", "aria-label": `CSV of ${title}`, onClick }, "CSV")]),
        h("div", { class: "drawing", ref: host }),
        h("figcaption", caption),
      ]);
    };
  },
  { props: ["chart"] },
);

export const Results = defineComponent(
  (props: { data: ReportData }) => {
    const charts = computed(() => chartsOf(props.data));
    return () =>
      h("div", { class: "results" }, [
        h("div", { class: "headline" }, [
          ...headline(props.data).map((sentence) => h("p", sentence)),
          ...[...props.data.notes, ...(props.data.policy?.summary.advice ?? [])].map((note) =>
            h("p", { class: "note" }, note),
          ),
        ]),
        ...props.data.warnings.map((warning) => h("div", { class: "warning" }, `Warning: ${warning}`)),
        ...charts.value.map((chart) => h(Figure, { key: chart.id, chart })),
      ]);
  },
  { props: ["data"] },
);
