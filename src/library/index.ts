/**
 * `diecast`, as a library. Every name here is a promise. Each function loads its code when it is first
 * called, so that a template's script, which needs only `readFlags` and `writeReply`, starts quickly.
 */
import type { Rendered, RenderOptions } from "./render-types.ts";
import type { Handler, HandlerOptions, ServeOptions, Server, Specs } from "./service-types.ts";

export { InputError } from "../input/input-error.ts";
export { type Flags, readFlags, writeReply } from "../scaffold/packman/script-api.ts";
export type { SpecDocument as Spec } from "../spec/spec-document.ts";
export type { Handler, HandlerOptions, Rendered, RenderOptions, ServeOptions, Server };

/** Serves specs over REST and gRPC, on ports of their own. Resolves when both are listening. */
export async function serve(specs: Specs, options: ServeOptions = {}): Promise<Server> {
  return (await import("./serve.ts")).serve(specs, options);
}

/** Makes the specs' REST API as a request listener, to mount in a server of your own. */
export async function createHandler(specs: Specs, options: HandlerOptions = {}): Promise<Handler> {
  return (await import("./create-handler.ts")).createHandler(specs, options);
}

/**
 * Makes a project from a template: all of it, or on any failure nothing. It asks no questions.
 * @param source A folder, a zip, a git address or a name from a catalog, with or without `@ref`.
 */
export async function renderTemplate(source: string, options: RenderOptions): Promise<Rendered> {
  return (await import("./render-template.ts")).renderTemplate(source, options);
}
