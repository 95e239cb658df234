/** The console as one page, and the policy that admits only its own script and style. Packaging writes the module. */
export declare const CONSOLE: { readonly html: string; readonly policy: string };
