// Starts the playground, and looks after its bar: the choice of grammar, and links.

import "../../vscode/src/webview/main";
import { Engine } from "./engine";
import { byId, messageOf, tell } from "./page";
import { Session } from "./session";
import * as works from "./work";

/** The WebAssembly module, from `compiler.js`. */
declare const PACKED_MODULE: string;

const choice = byId("grammar") as HTMLSelectElement;

function offer(current: string): void {
  const titles = new Set([...works.titles(), current]);
  choice.replaceChildren(...Array.from(titles, (title) => new Option(title)));
  choice.value = current;
}

/** A link holds one version of the text, so it leaves the address when the user goes on. */
function dropFragment(): void {
  if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
}

function keep(work: works.Work): void {
  dropFragment();
  if (!works.save(choice.value, work)) tell("This browser does not keep the text. Copy a link.");
}

function open(session: Session, title: string): void {
  dropFragment();
  works.save(title);
  offer(title);
  session.open(works.load(title));
}

async function follow(session: Session): Promise<void> {
  const fragment = location.hash.slice(1);
  const linked = fragment && (await works.fromFragment(fragment).catch(() => undefined));
  if (linked) {
    offer(works.titleForLink(linked));
    session.open(linked);
    return;
  }
  open(session, works.lastTitle());
  if (fragment) tell("The link holds no grammar that can be read. It may have been cut short.");
}

async function share(session: Session): Promise<void> {
  history.replaceState(null, "", `#${await works.toFragment(session.current())}`);
  try {
    await navigator.clipboard.writeText(location.href);
    tell("The link is copied.");
  } catch {
    tell("The link is in the address bar.");
  }
}

async function start(): Promise<void> {
  const module = await WebAssembly.compile(await works.unpack(PACKED_MODULE).arrayBuffer());
  const session = new Session(new Engine(module), keep);
  choice.onchange = () => {
    open(session, choice.value);
  };
  byId("reset").onclick = () => {
    if (!confirm(`Discard your changes to ${choice.value}?`)) return;
    works.forget(choice.value);
    open(session, works.lastTitle());
  };
  byId("share").onclick = () => share(session);
  byId("stop").onclick = () => {
    session.stop();
  };
  window.onhashchange = () => follow(session);
  await follow(session);
}

start().catch((error: unknown) => {
  tell(`The playground cannot start: ${messageOf(error)}`);
});
