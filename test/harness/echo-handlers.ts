import { fileWith } from "./folders.js";

/** A handlers file whose every operation answers with the request as the mock decoded it. */
export function echoHandlers(keys) {
  const echo =
    '({ fake, ...request }) => ({ status: 200, headers: { "content-type": "application/json" }, body: request })';
  return fileWith(
    "handlers.ts",
    `export default Object.fromEntries(${JSON.stringify(keys)}.map((key) => [key, ${echo}]));`,
  );
}
