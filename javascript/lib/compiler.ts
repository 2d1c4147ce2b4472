// Messages to the WebAssembly module. `src/lib.rs` has the other side.

/** Input cannot be read or is too deep, or a limit stops a count. */
export class DcgenError extends Error {
  override name = "DcgenError";
}

interface Exports {
  memory: WebAssembly.Memory;
  start(): void;
  reserve(length: number): void;
  buffer_start(): number;
  buffer_length(): number;
  answer(): void;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/**
 * One instance of the module. A trap leaves its memory half changed, so it is then of no more use.
 * @internal
 */
export class Compiler {
  isBroken = false;
  readonly #exports: Exports;

  constructor(module: WebAssembly.Module) {
    this.#exports = new WebAssembly.Instance(module).exports as unknown as Exports;
    this.#exports.start();
  }

  send(message: object): unknown {
    return this.sendForText(message).answer;
  }

  /** Also gives the text that follows the answer to a batch. */
  sendForText(message: object): { answer: unknown; text: string } {
    const bytes = encoder.encode(JSON.stringify(message));
    try {
      this.#exports.reserve(bytes.length);
      this.#buffer().set(bytes);
      this.#exports.answer();
    } catch (cause) {
      this.isBroken = true;
      throw new DcgenError(this.#explain(cause), { cause });
    }
    const whole = decoder.decode(this.#buffer());
    const [json = ""] = whole.split("\n", 1);
    const reply = JSON.parse(json) as { ok: unknown } | { error: string };
    if ("error" in reply) throw new DcgenError(reply.error);
    return { answer: reply.ok, text: whole.slice(json.length + 1) };
  }

  #buffer(): Uint8Array {
    // An address above 2 GB comes as a negative number.
    const start = this.#exports.buffer_start() >>> 0;
    return new Uint8Array(this.#exports.memory.buffer, start, this.#exports.buffer_length());
  }

  #explain(cause: unknown): string {
    // Engines differ in what they throw at the end of their stack, but it is never a trap.
    if (!(cause instanceof WebAssembly.RuntimeError))
      return "the input is too deep or too long for JavaScript's stack; the dcgen command takes more";
    const panic = decoder.decode(this.#buffer());
    return panic ? `dcgen has failed: ${panic}` : "the work needs more memory than WebAssembly has";
  }
}
