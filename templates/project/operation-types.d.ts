// Stands for the generated module, so that the fixed files beside it can be type-checked.
export type Operations = Record<never, never>;
export type Others = { webhooks: Record<never, never>; resources: Record<never, never> };
