import type { Interceptor } from "@diecast/runtime";

/**
 * Each runs around every call, on gRPC and REST, once the caller has been let in. The first is the outermost.
 *
 * @example
 * async function timing(request, context, next) {
 *   const started = performance.now();
 *   const response = await next();
 *   context.responseHeaders["server-timing"] = `app;dur=${performance.now() - started}`;
 *   return response;
 * }
 */
export const interceptors: Interceptor[] = [];
