import { defineComponent, h, onBeforeUnmount, onMounted, ref, shallowRef } from "vue";
import { faultList, sliderControl, statusLine, toolbar } from "./controls";
import { createEditor, type Editor } from "./editor";
import { exampleRecords, examples } from "./examples";
import { Results } from "./results";
import { save } from "./save";
import { type Slider, slidersOf } from "./sliders";
import { useSolver } from "./use-solver";

const TYPING_MS = 400;
const DRAGGING_MS = 60;
const DRAFT = "headrace-playground";

/** The tab's storage, which a browser may deny. */
function draft(text?: string): string | null {
  try {
    if (text !== undefined) sessionStorage.setItem(DRAFT, text);
    return sessionStorage.getItem(DRAFT);
  } catch {
    return null;
  }
}

export default defineComponent(() => {
  const host = ref<Element>();
  const text = ref(draft() ?? examples[0].text);
  const files = shallowRef<File[]>([]);
  const sliders = shallowRef(slidersOf(text.value) ?? []);
  const slidable = ref(true);
  let editor: Editor;
  const solver = useSolver(
    async () => ({ text: text.value, files: [...(await exampleRecords(text.value)), ...files.value] }),
    (faults) => editor.mark(faults),
  );

  function changed(typed: boolean): void {
    text.value = editor.text();
    draft(text.value);
    // While the text is broken the sliders stay, disabled, so that the page does not jump at each key.
    const found = slidersOf(text.value);
    slidable.value = found !== undefined;
    sliders.value = found ?? sliders.value;
    solver.solve(typed ? TYPING_MS : DRAGGING_MS);
  }

  function slide({ id }: Slider, value: string): void {
    const current = sliders.value.find((slider) => slider.id === id);
    if (current) editor.write(value, current);
  }

  function addRecords(added: File[]): void {
    files.value = [...files.value.filter(({ name }) => !added.some((file) => file.name === name)), ...added];
    solver.solve();
  }

  onMounted(() => {
    editor = createEditor(host.value as Element, text.value, changed);
    solver.solve();
  });
  onBeforeUnmount(() => editor.destroy());

  return () =>
    h("div", { class: "playground", "data-state": solver.state.value }, [
      h("section", { class: "study", "aria-label": "The study" }, [
        toolbar({
          text: text.value,
          files: files.value,
          onExample: (example) => editor.write(example),
          onRecords: addRecords,
          onSave: () => save("study.yaml", text.value, "application/yaml"),
        }),
        h(
          "fieldset",
          { class: "sliders", disabled: !slidable.value, "aria-label": "Constraints" },
          sliders.value.map((slider) => sliderControl(slider, (value) => slide(slider, value))),
        ),
        h("div", { class: "editor", ref: host }),
      ]),
      h("section", { class: "answer", "aria-label": "The results" }, [
        h("div", { class: "news" }, [
          statusLine(solver),
          faultList(solver.faults.value, (fault) => editor.goTo(fault)),
        ]),
        solver.solved.value && h(Results, { data: solver.solved.value.data }),
      ]),
    ]);
});
