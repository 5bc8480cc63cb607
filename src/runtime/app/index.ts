/** `@diecast/runtime`: all that a generated repository may import. Every name here is a promise. */
export { type Caller, hasScope } from "../api/access.ts";
export type { Interceptor } from "../api/service.ts";
export { fieldError, ServiceError, type Status } from "../schema/service-error.ts";
export { type Application, type Implementation, implement, implementRecords } from "./application.ts";
export { type CallContext, type Context, type Handler, type MethodTypes, unimplemented } from "./context.ts";
export type { Collection, Page, Rules, Write } from "./data/collection.ts";
export { storeMessages } from "./data/store-messages.ts";
export { storeRecords } from "./data/store-records.ts";
export type { DataLayer } from "./data/stored.ts";
export { run } from "./run-application.ts";
