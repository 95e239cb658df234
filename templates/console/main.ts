import { NeedsToken, type Panes, sessionInput } from "./api.js";
import { showCalls } from "./calls.js";
import { el, field, fill } from "./dom.js";
import { showOperations } from "./operations.js";
import { showState } from "./state.js";
import { showStubs } from "./stubs.js";

const VIEWS = new Map<string, (panes: Panes) => Promise<void>>([
  ["Operations", showOperations],
  ["Calls", showCalls],
  ["Stubs", showStubs],
  ["State", showState],
]);
const [nav, notice, main] = ["nav", "#notice", "main"].map((selector) => document.querySelector(selector)) as [
  HTMLElement,
  HTMLElement,
  HTMLElement,
];
let leaving = new AbortController();

function askForToken(pane: HTMLElement): void {
  const input = el("input", { type: "password" });
  input.onchange = () => {
    sessionStorage.setItem("token", input.value);
    void show();
  };
  fill(pane, field("Admin token", input));
  input.focus();
}

async function show(): Promise<void> {
  leaving.abort();
  leaving = new AbortController();
  const current = [...VIEWS.keys()].find((name) => `#${name.toLowerCase()}` === location.hash) ?? "Operations";
  const panes = { list: el("section"), detail: el("section"), signal: leaving.signal };
  for (const link of nav.children) link.ariaCurrent = link.textContent === current ? "page" : null;
  fill(main, panes.list, panes.detail);
  notice.hidden = true;
  try {
    await VIEWS.get(current)?.(panes);
  } catch (error) {
    if (error instanceof NeedsToken) askForToken(panes.list);
    fill(notice, (error as Error).message);
    notice.hidden = panes.signal.aborted;
  }
}

fill(nav, ...[...VIEWS.keys()].map((name) => el("a", { href: `#${name.toLowerCase()}` }, name)));
addEventListener("hashchange", show);
sessionInput.onchange = show;
addEventListener("keydown", (event) => {
  if (event.key !== "/" || (event.target as Element).matches("input, textarea")) return;
  event.preventDefault();
  document.querySelector<HTMLElement>("[type=search]")?.focus();
});
void show();
