import { yaml } from "@codemirror/lang-yaml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import type { Fault } from "@headrace/core";
import { tags } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";

export interface Editor {
  text(): string;
  /** Replaces a part of the text, or all of it, as an edit that can be undone. */
  write(insert: string, part?: { from: number; to: number }): void;
  mark(faults: readonly Fault[]): void;
  goTo(fault: Fault): void;
  destroy(): void;
}

// The site's own variables, so that the editor follows it into dark mode.
const colours = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--vp-c-brand-1)" },
  { tag: tags.comment, color: "var(--vp-c-text-2)", fontStyle: "italic" },
  { tag: tags.string, color: "var(--vp-c-green-1)" },
]);

/** Tab is left to the browser, so that the keyboard is never trapped. */
export function createEditor(parent: Element, doc: string, onChange: (typed: boolean) => void): Editor {
  let writing = false;
  const view = new EditorView({
    parent,
    doc,
    extensions: [
      basicSetup,
      yaml(),
      syntaxHighlighting(colours),
      lintGutter(),
      EditorView.contentAttributes.of({ "aria-label": "Study" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onChange(!writing)),
    ],
  });

  function spanOf({ line = 1, column = 1 }: Fault): { from: number; to: number } {
    const { from, to } = view.state.doc.line(Math.min(line, view.state.doc.lines));
    return { from: Math.min(from + column - 1, to), to };
  }

  return {
    text: () => view.state.doc.toString(),
    write(insert, part) {
      const { from, to } = part ?? { from: 0, to: view.state.doc.length };
      writing = true;
      view.dispatch({ changes: { from, to, insert }, selection: { anchor: from } });
      writing = false;
      // Only the editor scrolls: moving the page would take a slider from under the pointer.
      const { top, bottom } = view.lineBlockAt(from);
      const { scrollTop, clientHeight } = view.scrollDOM;
      if (top < scrollTop || bottom > scrollTop + clientHeight) view.scrollDOM.scrollTop = top - clientHeight / 2;
    },
    mark(faults) {
      const diagnostics = faults
        .filter(({ line }) => line !== undefined)
        .map((fault): Diagnostic => ({ ...spanOf(fault), severity: "error", message: fault.message }));
      view.dispatch(setDiagnostics(view.state, diagnostics));
    },
    goTo(fault) {
      view.dispatch({ selection: { anchor: spanOf(fault).from }, scrollIntoView: true });
      view.focus();
    },
    destroy: () => view.destroy(),
  };
}
