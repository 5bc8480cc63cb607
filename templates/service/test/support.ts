import { type TestOptions, test } from "node:test";
import type { MethodTypes } from "@diecast/runtime";
import { type Client, protocolsOf, startTestServer } from "@diecast/runtime/testing";
import { application } from "../src/app/application.ts";
import type { Data } from "../src/business/model.ts";

type Body<Method extends MethodTypes> = (call: Client<Method>, data: Data) => Promise<void>;

/** Tests a method over each protocol that it has. Every run gets a real server of its own, with nothing stored. */
export function testMethod<Method extends MethodTypes & { name: string }>(
  method: Method,
  title: string,
  body: Body<Method>,
  options: TestOptions = {},
): void {
  for (const protocol of protocolsOf(method)) {
    test(`${method.name} ${title} (${protocol})`, options, async () => {
      const server = await startTestServer(application);
      try {
        await body(server.client(method, protocol), server.data);
      } finally {
        await server.stop();
      }
    });
  }
}

/** The same, marked to-do: it runs, but cannot fail the suite. */
testMethod.todo = <Method extends MethodTypes & { name: string }>(
  method: Method,
  title: string,
  body: Body<Method>,
): void => testMethod(method, title, body, { todo: true });
