// Hands requests to the worker, one at a time. To stop one, it replaces the worker.

import type { TextDocumentItem } from "vscode-languageserver-types";
import { uriOf } from "./places";
import type { File } from "./work";
import type { Order, Reply } from "./worker";

/** The build puts it in. */
declare const WORKER_SOURCE: string;

/** How long unwanted work may go on. A new worker has to read the grammar from the start. */
const GRACE_MS = 400;
const SCRIPT = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

interface Job {
  request: unknown;
  resolve(result: unknown): void;
  reject(reason: unknown): void;
}

export class Engine {
  private worker: Worker | undefined;
  private files: TextDocumentItem[] = [];
  private workerHasFiles = false;
  private running: Job | undefined;
  private waiting: Job[] = [];

  constructor(private readonly module: WebAssembly.Module) {}

  setFiles(files: File[]): void {
    this.files = files.map(({ name, text }) => ({
      uri: uriOf(name),
      languageId: "dcg",
      version: 0,
      text,
    }));
    this.workerHasFiles = false;
  }

  /** Once the signal is raised, the answer is refused, and the work for it soon ends. */
  async ask<Result>(request: unknown, signal: AbortSignal): Promise<Result> {
    signal.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<unknown>();
    const job = { request, resolve, reject };
    const drop = (): void => {
      reject(signal.reason);
      this.waiting = this.waiting.filter((other) => other !== job);
      setTimeout(() => {
        if (this.running === job) this.replaceWorker();
      }, GRACE_MS);
    };
    signal.addEventListener("abort", drop);
    this.waiting.push(job);
    this.startNext();
    try {
      return (await promise) as Result;
    } finally {
      signal.removeEventListener("abort", drop);
    }
  }

  private startNext(): void {
    if (this.running) return;
    this.running = this.waiting.shift();
    if (!this.running) return;
    const files = this.workerHasFiles ? undefined : this.files;
    this.workerHasFiles = true;
    this.worker ??= this.createWorker();
    const order: Order = { module: this.module, files, request: this.running.request };
    this.worker.postMessage(order);
  }

  private createWorker(): Worker {
    const worker = new Worker(SCRIPT);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      if ("error" in data) this.running?.reject(new Error(data.error));
      else this.running?.resolve(data.result);
      this.running = undefined;
      this.startNext();
    };
    worker.onerror = worker.onmessageerror = () => {
      if (worker !== this.worker) return;
      this.running?.reject(new Error("the worker has failed"));
      this.replaceWorker();
    };
    return worker;
  }

  private replaceWorker(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.workerHasFiles = false;
    this.running = undefined;
    this.startNext();
  }
}
