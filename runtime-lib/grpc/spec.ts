// What the generated project says about gRPC. References are functions, so that a mock starts without this code.
import type { DescFile, DescMessage, DescMethod, Message, Registry } from "@bufbuild/protobuf";
import type { Violation } from "../data/validation.js";
import type { Faker } from "../fake/fake.js";
import type { GrpcAdapter } from "./adapter.js";

export type RuleChecker = (schema: DescMessage, message: Message, registry: Registry) => readonly Violation[];

export interface GrpcDefinition {
  adapter: () => typeof GrpcAdapter;
  registry: () => Registry;
  methods: readonly GrpcRoute[];
}

export interface GrpcRoute {
  /** `package.Service/Method` */
  key: string;
  kind: DescMethod["methodKind"];
  spec: () => GrpcMethodSpec;
}

export interface GrpcMethodSpec {
  file: DescFile;
  request: MessageSpec;
  response: MessageSpec;
}

export interface MessageSpec {
  /** Makes the message's canonical JSON. */
  faker: () => Faker;
  /** Present where the message has validation rules. */
  rules?: () => RuleChecker;
}
