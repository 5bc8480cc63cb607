import type { RunningServer } from "./start-server.ts";

/** The part of a banner that says where everything is. `shownDatastore` is printed as it is, so it has no password. */
export function addressLines(
  restUrls: readonly string[],
  { httpUrl, rpcAddress }: Pick<RunningServer, "httpUrl" | "rpcAddress">,
  shownDatastore: string,
): string[] {
  return [
    ...restUrls.map((url, index) => `  ${index === 0 ? "REST" : "    "}  ${url}`),
    `  gRPC  ${rpcAddress}`,
    `  Docs  ${httpUrl}/docs`,
    `  Data  ${shownDatastore}`,
  ];
}
