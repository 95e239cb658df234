import type { Cursor } from "../source/cursor.js";
import type { Context } from "./context.js";

const MOST_PER_SERVER = 16;

/** The paths under which an operation is served, from the first of `owners` that lists servers. */
export function basesOf(owners: readonly Cursor[], { root, isSwagger }: Context): string[] {
  const servers = owners.map((owner) => owner.at("servers").items).find((items) => items.length > 0) ?? [];
  const urls = isSwagger
    ? root.at("basePath").texts.map((path) => `/${path}`)
    : servers.flatMap((server) => expand(server.at("url").text ?? "", server.at("variables")));
  return [...new Set(urls.map(pathOf))].filter((path) => path !== "");
}

/** A URL with each value of its variables. */
export function expand(url: string, variables: Cursor): string[] {
  return variables.members.reduce(
    (urls, variable) => {
      const values = [...new Set([...variable.at("default").texts, ...variable.at("enum").texts])];
      const filled = urls.flatMap((each) =>
        values.length === 0 ? each : values.map((value) => each.split(`{${variable.key}}`).join(value)),
      );
      return [...new Set(filled)].slice(0, MOST_PER_SERVER);
    },
    [url],
  );
}

/** The path of a server's URL, which may lack its scheme or its host. It has no slash at its end. */
export function pathOf(url: string): string {
  const path = url
    .replace(/[?#].*/s, "")
    .replace(/^(?:[^/]+:\/\/[^/]*|\/\/[^/]*\.[^/]*|[^/]*[.:{][^/]*|localhost)/, "");
  return path
    .split("/")
    .filter((segment) => segment !== "")
    .map((segment) => `/${segment}`)
    .join("");
}
