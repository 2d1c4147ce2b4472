// Keeps the diagnostics and the panel in step with the text and the query.

import type { WorkspaceEdit } from "vscode-languageserver-types";
import { fill, type Run } from "../../vscode/src/answers";
import type { Answer, PanelMessage, Query } from "../../vscode/src/protocol";
import { listenToPanel, showInPanel } from "./bridge";
import { type Diagnostics, Editor } from "./editor";
import type { Engine } from "./engine";
import { byId, messageOf, tell } from "./page";
import type { Work } from "./work";

/** The pause in typing after which work starts. */
const PAUSE_MS = 200;
/** Work that ends sooner is not announced. */
const SLOW_MS = 500;

export class Session {
  private readonly editor: Editor;
  private query: Query | undefined;
  /** Whether the panel still has to show the query in its input. */
  private isNewQuery = true;
  private isAnswered = false;
  private isAnalysed = false;
  /** Raised when the text or the query changes, and by the user. */
  private work = new AbortController();

  constructor(
    private readonly engine: Engine,
    private readonly onChange: (work: Work) => void,
  ) {
    const ask = <Result>(request: object): Promise<Result | null> =>
      engine.ask<Result>(request, this.work.signal).catch(() => null);
    this.editor = new Editor(ask, () => {
      this.readFiles();
      this.changed(PAUSE_MS);
    });
    listenToPanel((message) => {
      this.hear(message);
    });
  }

  current(): Work {
    return { files: this.editor.files(), query: this.query };
  }

  open({ files, query }: Work): void {
    this.editor.open(files);
    this.query = query;
    this.isNewQuery = true;
    this.readFiles();
    void this.refresh(0);
  }

  stop(): void {
    if (byId("stop").ariaDisabled === "true") return;
    this.restart();
    byId("stop").ariaDisabled = "true";
    this.end("Stopped.");
  }

  /** An older answer must not stay in the panel as if it were this one. */
  private end(reason: string): void {
    tell(reason);
    if (!this.isAnswered) this.show({ ...this.emptyAnswer(), problems: [reason] });
  }

  private readFiles(): void {
    this.engine.setFiles(this.editor.files());
    this.isAnalysed = false;
  }

  private changed(pause: number): void {
    void this.refresh(pause);
    this.onChange(this.current());
  }

  private hear(message: PanelMessage): void {
    if ("reveal" in message) {
      if (!this.editor.reveal(message.reveal)) tell("That rule is in the built-in library.");
    } else if ("light" in message) {
      this.editor.light(message.light);
    } else if ("prefer" in message) {
      void this.prefer(message.prefer);
    } else if ("query" in message) {
      this.query = message.query;
      this.isNewQuery = false;
      this.changed(0);
    }
  }

  private async prefer(pair: object): Promise<void> {
    const { signal } = this.work;
    try {
      const { edit } = await this.commands(signal)<{ edit: WorkspaceEdit }>("dcgen.prefer", pair);
      this.editor.apply(edit);
    } catch (error) {
      if (!signal.aborted) tell(messageOf(error));
    }
  }

  private restart(): AbortSignal {
    this.work.abort();
    this.work = new AbortController();
    return this.work.signal;
  }

  private commands(signal: AbortSignal): Run {
    return (name, argument) => this.engine.ask({ command: { name, argument } }, signal);
  }

  /** The quick checks, the panel's answer, and then the slow checks. */
  private async refresh(pause: number): Promise<void> {
    const signal = this.restart();
    const report = async (stage?: string): Promise<void> => {
      if (!this.isAnalysed) this.editor.report(await this.engine.ask<Diagnostics>(stage, signal));
    };
    this.isAnswered = false;
    tell("");
    byId("stop").ariaDisabled = "false";
    const announcement = setTimeout(() => {
      tell("Working…");
    }, pause + SLOW_MS);
    signal.addEventListener("abort", () => {
      clearTimeout(announcement);
    });
    try {
      await new Promise((resume) => setTimeout(resume, pause));
      await report();
      await this.answer(signal);
      await report("runExamples");
      await report("findConflicts");
      this.isAnalysed = true;
    } catch (error) {
      if (signal.aborted) return;
      this.end(`The analysis has failed: ${messageOf(error)}.`);
    }
    clearTimeout(announcement);
    byId("stop").ariaDisabled = "true";
    if (byId("status").textContent === "Working…") tell("");
  }

  private async answer(signal: AbortSignal): Promise<void> {
    type Line = Record<"form" | "sentence", string | null>;
    const examples = (await this.engine.ask<Line[]>("examples", signal)).map(
      ({ form, sentence }): Query =>
        form ? { kind: "form", text: form } : { kind: "sentence", text: sentence ?? "" },
    );
    this.query ??= examples[0];
    const answer = this.emptyAnswer();
    if (answer.query.text.trim() === "") answer.examples = examples;
    // The user sees what is being asked, however long that takes.
    if (this.isNewQuery) showInPanel(answer);
    try {
      await fill(answer, this.commands(signal));
    } catch (error) {
      answer.problems.push(messageOf(error));
    }
    signal.throwIfAborted();
    this.show(answer);
  }

  private emptyAnswer(): Answer {
    return {
      grammar: this.editor.files()[0]?.name ?? "",
      query: this.query ?? { kind: "form", text: "" },
      isNewQuery: this.isNewQuery,
      takesFocus: false,
      problems: [],
      examples: [],
      forms: [],
    };
  }

  private show(answer: Answer): void {
    showInPanel(answer);
    this.isNewQuery = false;
    this.isAnswered = true;
  }
}
