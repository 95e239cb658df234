import { defineHandlers } from "./mock.gen/index.js";

export default defineHandlers({
  getPet: ({ params, fake }) => ({ status: 200, body: { ...fake(200), id: params.id, name: "Rex" } }),
  "greet.v1.Greeter/SayHello": ({ body }) => ({ body: { message: `Hi ${body.name}` } }),
});
