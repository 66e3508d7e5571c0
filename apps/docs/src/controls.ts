import type { Fault } from "@headrace/core";
import { h, type VNode } from "vue";
import { examples } from "./examples";
import type { Slider } from "./sliders";
import type { Solver } from "./use-solver";

interface Toolbar {
  text: string;
  files: readonly File[];
  onExample(text: string): void;
  onRecords(files: File[]): void;
  onSave(): void;
}

const fieldOf = (event: Event): HTMLInputElement => event.target as HTMLInputElement;

export function toolbar({ text, files, onExample, onRecords, onSave }: Toolbar): VNode {
  const current = examples.findIndex((example) => example.text === text);
  const choose = (event: Event): void => onExample(examples[Number(fieldOf(event).value)].text);
  const add = (event: Event): void => {
    onRecords(Array.from(fieldOf(event).files ?? []));
    // Otherwise choosing the same file again, once mended, would not count as a change.
    fieldOf(event).value = "";
  };
  return h("div", { class: "toolbar" }, [
    h("select", { "aria-label": "Example", value: current, onChange: choose }, [
      h("option", { value: -1, disabled: true, hidden: true }, "Your edited study"),
      ...examples.map(({ title }, value) => h("option", { value }, title)),
    ]),
    h("label", { class: "button" }, [
      "Add records",
      h("input", { type: "file", multiple: true, class: "visually-hidden", onChange: add }),
    ]),
    h("button", { type: "button", onClick: onSave }, "Save study"),
    files.length > 0 && h("div", { class: "note" }, `Records: ${files.map(({ name }) => name).join(", ")}`),
  ]);
}

export function sliderControl({ id, label, unit, value, min, max, step }: Slider, set: (value: string) => void): VNode {
  const shown = unit === "share" ? `${Number((100 * value).toFixed(6))}%` : `${value} hm3`;
  const onInput = (event: Event): void => set(fieldOf(event).value);
  return h("label", { key: id }, [
    h("span", label),
    h("b", { "aria-hidden": true }, shown),
    h("input", { type: "range", min, max, step, value, "aria-valuetext": shown, onInput }),
  ]);
}

export function statusLine({ state, progress, solved, solve, cancel }: Solver): VNode {
  const busy = state.value === "solving";
  const earlier = solved.value ? " The results below are of an earlier study." : "";
  const words = {
    solving: "Solving…",
    solved: solved.value?.method,
    refused: `Not solved.${earlier}`,
    cancelled: `Cancelled.${earlier}`,
  };
  return h("div", { class: "status" }, [
    // The task changes too often to be read aloud, so it stands outside the live region.
    h("span", [h("span", { role: "status" }, words[state.value]), busy && ` ${progress.value?.task ?? ""}`]),
    h("button", { type: "button", onClick: () => (busy ? cancel() : solve()) }, busy ? "Cancel" : "Solve again"),
    busy && h("progress", { "aria-label": "Progress", ...(progress.value && { value: progress.value.fraction }) }),
  ]);
}

export function faultList(faults: readonly Fault[], goTo: (fault: Fault) => void): VNode {
  const item = (fault: Fault): VNode =>
    h("div", { class: "fault" }, [
      fault.line !== undefined && h("button", { type: "button", onClick: () => goTo(fault) }, `Line ${fault.line}`),
      h("span", fault.message),
    ]);
  return h("div", { role: "alert" }, faults.map(item));
}
