import { runMock } from "specmock/runtime";
import { definition } from "./definition.js";

void runMock(definition);
