import { admin, type Panes, pretty, sessionInput } from "./api.js";
import { actions, button, editor, el, faultLine, field, fill, quiet, row } from "./dom.js";

export async function showState(panes: Panes): Promise<void> {
  const sessions = await admin<{ name: string; stubs: number; idleMs: number }[]>("GET", "sessions");
  const [source, fault] = [editor(pretty(await admin("GET", "state")), 22), faultLine()];
  const enter = (name: string) => (): void => {
    sessionInput.value = name;
    sessionInput.dispatchEvent(new Event("change"));
  };
  const rows = sessions.map(({ name, stubs, idleMs }) =>
    row({ tag: "session", title: name, note: `${stubs} stubs, idle for ${Math.round(idleMs / 1000)} s` }, enter(name)),
  );
  fill(
    panes.list,
    el("div", {}, row({ tag: "shared", title: "No session", note: "What every session sees" }, enter("")), ...rows),
  );
  const then = (method: string, path: string, body?: string): Promise<void> =>
    admin(method, path, body).then(() => showState(panes));
  fill(
    panes.detail,
    el("h2", {}, sessionInput.value || "Shared state"),
    field("Scenarios, state and resources", source),
    actions(
      button("Save", fault, () => then("PUT", "state", source.value), true),
      button("Reset", fault, () => then("POST", "reset")),
      quiet(
        `Reset forgets the added stubs, state and calls of ${sessionInput.value ? "this session" : "every session"}.`,
      ),
    ),
    fault,
  );
}
