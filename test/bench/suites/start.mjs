import { compareStarts } from "../load.mjs";
import { baseline, built, mock, PETS, realSpec } from "../servers.mjs";

export default async function* () {
  const against = (spec, path) => compareStarts(mock(built("--openapi", spec)), baseline("http"), path);
  const { time, memory } = await against(PETS, "/pets/7");
  yield { measure: "Start to first answer, small spec, against bare Node", ...time, atMost: 1.5 };
  yield { measure: "Memory after that answer, against bare Node", ...memory, atMost: 1.5 };
  for (const [name, file, path] of [
    ["GitHub", "github.com/api.github.com.json", "/repos/a/b"],
    ["Stripe", "stripe.com.json", "/v1/customers/cus_1"],
  ]) {
    yield {
      measure: `Start to first answer, ${name}, against bare Node`,
      ...(await against(realSpec(file), path)).time,
      atMost: 2.5,
    };
  }
}
