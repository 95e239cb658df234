// Stands for the generated module, so that the fixed files beside it can be type-checked.
export declare const definition: import("specmock/runtime").MockDefinition;
