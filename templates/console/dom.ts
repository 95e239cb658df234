// The only way that this page makes elements. Strings become text nodes, so nothing that is shown can be markup.
type Child = Node | string | undefined | false;

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  props: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), props);
  fill(element, ...children);
  return element;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== undefined && child !== false));
}

export const field = (name: string, control: HTMLElement): HTMLElement =>
  el("label", { className: "field" }, name, control);
export const quiet = (text: string): HTMLElement => el("p", { className: "quiet" }, text);
export const actions = (...children: Child[]): HTMLElement => el("div", { className: "actions" }, ...children);
export const faultLine = (): HTMLElement => el("p", { className: "bad", role: "alert" });
export const editor = (value: string, rows: number): HTMLTextAreaElement =>
  el("textarea", { value, rows, spellcheck: false });

/** A button whose failure is shown in `fault`. */
export function button(name: string, fault: HTMLElement, run: () => unknown, isPrimary = false): HTMLButtonElement {
  const onclick = async (): Promise<void> => {
    fill(fault);
    try {
      await run();
    } catch (error) {
      fill(fault, (error as Error).message);
    }
  };
  return el("button", { type: "button", className: isPrimary ? "primary" : "", onclick }, name);
}

export interface Row {
  tag: string;
  title: string;
  note: string;
  status?: string;
  isBad?: boolean;
}

/** An entry of a list. The arrow keys move between them. */
export function row({ tag, title, note, status = "", isBad }: Row, choose: () => unknown): HTMLElement {
  const entry = el(
    "button",
    { type: "button", className: "row" },
    el("span", { className: "tag" }, tag),
    el("span", { className: "path" }, title),
    el("span", { className: isBad ? "bad" : "" }, status),
    el("span", { className: "quiet" }, note),
  );
  entry.onclick = () => {
    entry.parentElement?.querySelector("[aria-current]")?.removeAttribute("aria-current");
    entry.ariaCurrent = "true";
    choose();
  };
  entry.onkeydown = ({ key }) =>
    (
      (key === "ArrowDown"
        ? entry.nextElementSibling
        : key === "ArrowUp"
          ? entry.previousElementSibling
          : null) as HTMLElement | null
    )?.focus();
  return entry;
}
